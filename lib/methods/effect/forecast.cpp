#include "methods/effect/forecast.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/calendar.hpp"
#include "regression/negative_binomial.hpp"
#include "regression/poisson.hpp"

namespace lnet::effect {
namespace {

/// One, and the logarithms of: a site's estimated rate; that over its typical rate; and its counts
/// in the last year and in the record, against its whole count before.
using Traits = Eigen::Matrix<double, 5, 1>;
/// One over the prior variance of each trait's coefficient.
constexpr std::array trait_ridges{100.0, 400.0, 64.0, 10.0, 10.0};

/// By row. The rate is about the treated sites' mean. The others are zero at an ordinary site, so
/// that the doubt about an outlier grows with its distance from those.
std::vector<Traits> traits_of(const Sample& sample, std::span<const Days> record) {
    constexpr double steadying = 5.0;  // accidents, so that small counts show little change
    std::vector<Traits> traits;
    double centre = 0.0;
    for (const Sample::Row& row : sample.rows) {
        const Days before = sample.members[row.member]->before;
        const double exposure = sample.trend.share(before);
        const auto excess_in = [&](Days days) {
            return std::log((count_within(row.site->accidents, days) + steadying) /
                            (row.before * sample.trend.share(days, *row.site) /
                                 sample.trend.share(before, *row.site) +
                             steadying));
        };
        traits.emplace_back(
            1.0, std::log(row.mean.mean / exposure), std::log(row.mean.mean / row.typical),
            excess_in(before.within({add_months(before.last + 1, -12), before.last})),
            excess_in(record[row.member]));
        if (traits.size() <= sample.members.size())
            centre += traits.back()[1] / as_double(sample.members.size());
    }
    for (Traits& own : traits) own[1] -= centre;
    return traits;
}

/// Risks drift, so real sites keep less of their record than empirical Bayes expects. This learns
/// how much less, by a regression of the untreated sites' counts after on their traits.
class Calibration {
public:
    Calibration(std::span<const Sample::Row> rows, std::span<const Traits> traits,
                std::span<const double> weights) {
        // A cut by count leaves the lucky sites untreated, and their return is no trend.
        double after = 0.5;
        double expected = 0.5;
        for (const Sample::Row& row : rows) {
            after += row.weight * row.likeness * row.after;
            expected += row.weight * row.likeness * row.mean.mean * row.trend;
        }
        level_ = after / expected;
        CountResponse response{{}, {weights.begin(), weights.end()}};
        Design design{
            std::vector<std::string>(trait_ridges.size()), {}, {}, std::vector(rows.size(), 1.0)};
        for (const Sample::Row& row : rows) {
            response.counts.push_back(row.after);
            design.offset.push_back(std::log(level_ * row.mean.mean * row.trend));
        }
        for (Eigen::Index term = 0; term < Traits::SizeAtCompileTime; ++term) {
            for (const Traits& own : traits) design.values.push_back(own[term]);
        }
        const CountFit fit =
            fit_negative_binomial(design, response,
                                  {.ridge = {trait_ridges.begin(), trait_ridges.end()},
                                   .has_overdispersion_prior = true});
        slopes_ = Traits(fit.coefficients.data());
        covariance_ = decltype(covariance_)(fit.covariance.data());
    }

    [[nodiscard]] Expectation after(const Sample::Row& row, const Traits& traits) const {
        const double factor = level_ * row.trend * std::exp(slopes_.dot(traits));
        return {factor * row.mean.mean, factor * factor * row.mean.variance};
    }

    /// Of a sum of the coefficients with those weights.
    [[nodiscard]] double variance(const Traits& weights) const {
        return weights.dot(covariance_ * weights);
    }

private:
    double level_ = 1.0;
    Traits slopes_;
    Eigen::Matrix<double, 5, 5> covariance_;
};

/// The variance of a site's relative change from before to after, beyond the trend. By moments,
/// with each squared residual weighed by about one over its variance.
double drift_variance(std::span<const Sample::Row> rows, std::span<const Traits> traits,
                      std::span<const double> weights, const Calibration& calibration) {
    constexpr double usual = 0.05, usual_weight = 200.0;  // as from a few busy sites
    double excess = usual * usual_weight;
    double scale = usual_weight;
    for (std::size_t at = 0; at < rows.size(); ++at) {
        const auto [mean, variance] = calibration.after(rows[at], traits[at]);
        const double weight =
            weights[at] * std::pow(mean / (mean + variance + usual * mean * mean), 2);
        excess += weight * (std::pow(rows[at].after - mean, 2) - mean - variance);
        scale += weight * mean * mean;
    }
    return std::max(0.0, excess / scale);
}

/// The pool's pieces are fixed, so their return to the mean leaves out the bad luck that is picked
/// by sliding a stretch to where its count is highest. On an even road that adds 2 / sqrt(pi)
/// standard deviations (Slepian 1961), and at a sharp peak nothing. It is no more than the sites'
/// excess over their like. Returns the most that it may be, as a share of their estimated means.
double search_share(const Sample& sample) {
    double gain = 0.0;
    double count = 0.0;
    double mean = 0.0;
    double typical = 0.0;
    for (const Sample::Row& row : sample.treated()) {
        if (sample.members[row.member]->has_free_ends)
            gain += 2.0 * std::numbers::inv_sqrtpi * std::sqrt(row.before);
        count += row.before;
        mean += row.mean.mean;
        typical += row.typical;
    }
    return gain > 0.0 ? std::min(gain / count, std::max(0.0, 1.0 - typical / mean)) : 0.0;
}

}  // namespace

Forecast::Forecast(const Sample& sample, std::span<const Days> record) {
    const std::vector<Traits> traits = traits_of(sample, record);
    const std::size_t members = sample.members.size();
    const std::span<const Traits> others = std::span(traits).subspan(members);
    std::vector<double> rates, excesses;
    for (const Traits& own : std::span(traits).first(members)) {
        rates.push_back(own[1]);
        excesses.push_back(own[2]);
    }
    const Nearness in_rate(rates);
    const Nearness in_excess(excesses);
    for (std::size_t at = 0; at < others.size(); ++at)
        like_weights.push_back(sample.untreated()[at].weight * in_rate(others[at][1]) *
                               std::sqrt(in_excess(others[at][2])));
    const Calibration calibration(sample.untreated(), others, like_weights);
    const double drift = drift_variance(sample.untreated(), others, like_weights, calibration);

    Traits gradient = Traits::Zero();
    double mean_trend = 0.0;
    for (const Sample::Row& row : sample.treated()) {
        Expectation own = calibration.after(row, traits[row.member]);
        own.variance += drift * own.mean * own.mean;
        by_record += own;
        gradient += own.mean * traits[row.member];
        // The doubt about the calibration is shared, and so does not add up site by site.
        own.variance += calibration.variance(traits[row.member]) * own.mean * own.mean;
        sites.push_back(own);
        const double square = row.trend * row.trend * row.before;
        by_knowledge += {row.trend * row.before, square * (1.0 + drift * (row.before - 1.0))};
        mean_trend += row.trend / as_double(members);
    }
    if (by_knowledge.mean == 0.0) by_knowledge = {mean_trend / 2.0, mean_trend * mean_trend / 2.0};
    by_record.variance += calibration.variance(gradient);
    search_bias = search_share(sample) * by_record.mean;
    // The prior is estimated too. It is less sure for a stretch or an area, whose pool is only
    // of about its size.
    const double doubt = sample.members.front()->is_roughly_matched ? 0.35 : 0.15;
    by_record.variance += std::pow(doubt * (by_knowledge.mean - by_record.mean), 2);

    double total = 0.5;
    double variance = 0.5;
    for (const Sample::Row& row : sample.untreated()) {
        const double mean = row.mean.mean * row.trend;
        total += row.weight * row.likeness * mean;
        variance +=
            row.weight * row.likeness * row.likeness * mean * (1.0 + row.trend + drift * mean);
    }
    // Sites that were chosen together have much in common, and a little of their drift too.
    constexpr double shared_drift = 0.05;
    trend_error = std::sqrt(variance / (total * total) + shared_drift * drift);
}

}  // namespace lnet::effect
