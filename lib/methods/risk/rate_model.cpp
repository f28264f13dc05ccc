#include "methods/risk/rate_model.hpp"

#include <algorithm>
#include <cstring>

#include "base/parallel.hpp"
#include "base/vector_clones.hpp"
#include "regression/array_math.hpp"
#include "regression/poisson.hpp"

namespace lnet::risk {
namespace {

/// Derived features are clamped at so many standard deviations, to limit extrapolation.
constexpr double widest_score = 4.0;
/// Floor on the standard deviation that scales them, so that a near-constant one cannot overfit.
constexpr double least_spread = 0.4;

/// The weighted sums of 1, of the values less the first, and of the squares of those.
LNET_VECTOR_CLONES std::array<double, 3> weighted_moments(std::span<const float> values,
                                                          std::span<const double> weights) {
    const double first = values[0];
    Four totals{}, sums{}, squares{};
    std::size_t row = 0;
    for (; row + 4 <= values.size(); row += 4) {
        const Four own =
            Four{values[row], values[row + 1], values[row + 2], values[row + 3]} - first;
        Four weight;
        std::memcpy(&weight, &weights[row], sizeof weight);
        totals += weight;
        sums += weight * own;
        squares += weight * own * own;
    }
    std::array<double, 3> all{};
    for (int at = 0; at < 4; ++at)
        all = {all[0] + totals[at], all[1] + sums[at], all[2] + squares[at]};
    for (; row < values.size(); ++row) {
        const double own = values[row] - first, weight = weights[row];
        all = {all[0] + weight, all[1] + weight * own, all[2] + weight * own * own};
    }
    return all;
}

/// A feature as it enters the regression.
struct Regressor {
    const Feature* feature;
    double centre = 0.0, spread = 1.0, scale = 1.0, limit = infinity;

    Regressor(const Feature& of, std::span<const double> weights) : feature(&of) {
        const auto [total, sum, squares] = weighted_moments(of.values, weights);
        centre = of.values[0] + sum / total;
        spread = std::sqrt(std::max(0.0, squares - sum * sum / total) / total);
        const bool has_own_scale = of.scale == Feature::Scale::indicator ||
                                   (of.is_stated && of.scale == Feature::Scale::logarithm);
        scale = of.scale == Feature::Scale::indicator && !of.is_stated ? 2.0
                : has_own_scale                                        ? 1.0
                                : 1.0 / std::max(spread, of.is_stated ? 1e-30 : least_spread);
        if (!has_own_scale) limit = widest_score;
    }

    [[nodiscard]] double at(std::size_t row) const {
        return std::min(std::max((feature->values[row] - centre) * scale, -limit), limit);
    }
};

LNET_VECTOR_CLONES void add_term(Regressor regressor, double coefficient, std::span<double> sums) {
    const float* const values = regressor.feature->values.data();
    const Four limit = Four{} + regressor.limit;
    std::size_t row = 0;
    for (; row + 4 <= sums.size(); row += 4) {
        Four own{values[row], values[row + 1], values[row + 2], values[row + 3]}, sum;
        own = (own - regressor.centre) * regressor.scale;
        own = own < -limit ? -limit : own;
        own = own > limit ? limit : own;
        std::memcpy(&sum, &sums[row], sizeof sum);
        sum += coefficient * own;
        std::memcpy(&sums[row], &sum, sizeof sum);
    }
    for (; row < sums.size(); ++row) sums[row] += coefficient * regressor.at(row);
}

class KindFitter {
public:
    KindFitter(const RateData& data, std::size_t kind)
        : data_(data),
          run_(data.units.of_kind(kind)),
          counts_(data.counts.subspan(run_.first, run_.size())) {
        offset_.reserve(run_.size());
        for (std::uint32_t unit = run_.first; unit < run_.end; ++unit) {
            offset_.push_back(std::max(data.base[unit], 1e-100));
            events_ += is_included(unit - run_.first) ? data.counts[unit] : 0.0;
        }
        if (events_ == 0.0) return;
        log_each(offset_);
        // Half by road and half by event, so that the scale suits the places that matter.
        std::vector<double> weights;
        weights.reserve(run_.size());
        for (const double count : counts_)
            weights.push_back(1.0 / run_.size() + std::min(count, 3.0) / events_);
        for (const bool is_stated : {true, false}) {
            for (const Features* features : data.features) {
                for (const Feature& feature : features->at(kind)) {
                    if (feature.is_stated == is_stated) regressors_.emplace_back(feature, weights);
                }
            }
            if (is_stated) first_learned_ = regressors_.size() + 1;
        }
        for (const Regressor& regressor : regressors_) {
            const double usual = usual_of(*regressor.feature);
            for (std::size_t row = 0; usual != 0.0 && row < offset_.size(); ++row)
                offset_[row] += usual * (regressor.feature->values[row] - regressor.centre);
        }
    }

    void fit_into(RateModel& model, RateModel::Kind& kind) const {
        kind.events = accurate_sum(counts_);
        if (events_ == 0.0) return spread_evenly(model, kind);
        const Sample sample = draw_sample();
        CountPriors priors{std::vector(regressors_.size() + 1, data_.stated_ridge), first_learned_,
                           true};
        priors.ridge[0] = 1e-6;
        priors.non_negative.push_back(false);
        for (const Regressor& regressor : regressors_)
            priors.non_negative.push_back(regressor.feature->is_of_neighbours);
        const CountFit fit = fit_negative_binomial(sample.design, sample.data, priors);
        const std::span<double> means = std::span(model.mean).subspan(run_.first, run_.size());
        predict(fit, means);
        kind.overdispersion = fit_spread(sample, means);
        kind.overdispersion.at_each(
            means, std::span(model.overdispersion).subspan(run_.first, run_.size()));
        for (std::size_t at = 1; at <= regressors_.size(); ++at) {
            const Regressor& regressor = regressors_[at - 1];
            const Feature& feature = *regressor.feature;
            kind.terms.push_back(
                {feature.name, feature.scale, feature.is_stated, feature.is_of_neighbours,
                 usual_of(feature) + fit.coefficients[at] * regressor.scale,
                 std::sqrt(fit.covariance[at * (regressors_.size() + 2)]) * regressor.scale,
                 regressor.spread, feature.is_traffic});
        }
        if (std::ranges::any_of(kind.terms, &Term::is_traffic))
            kind.traffic = traffic_power(fit, kind.terms);
        if (data_.wants_uncertainty)
            add_uncertainty(fit, std::span(model.uncertainty).subspan(run_.first, run_.size()));
    }

private:
    struct Sample {
        Design design;
        CountResponse data;
        std::vector<std::size_t> rows;
    };

    [[nodiscard]] double usual_of(const Feature& feature) const {
        return data_.is_departure ? 0.0 : feature.usual_coefficient;
    }

    [[nodiscard]] bool is_included(std::size_t row) const {
        return data_.left_out == nullptr || !(*data_.left_out)[run_.first + row];
    }

    /// With nothing to learn from, half an event is shared out (Jeffreys's prior).
    void spread_evenly(RateModel& model, RateModel::Kind& kind) const {
        const double base = accurate_sum(data_.base.subspan(run_.first, run_.size()));
        kind.overdispersion = {1.0, 0.0};
        for (std::uint32_t unit = run_.first; unit < run_.end; ++unit) {
            model.mean[unit] = base > 0.0 ? 0.5 * data_.base[unit] / base : 0.5 / run_.size();
            model.overdispersion[unit] = 1.0;
        }
    }

    /// Samples units with no event in proportion to their offset, with inverse-probability weights.
    [[nodiscard]] Sample draw_sample() const {
        const auto empty = as_double(std::count(counts_.begin(), counts_.end(), 0.0));
        const double wanted = std::max(data_.least_empty_rows, run_.size() - empty);
        std::vector<double> sizes = offset_;
        exp_each(sizes);
        double total = 0.0;
        for (std::size_t row = 0; row < offset_.size(); ++row)
            total += counts_[row] == 0.0 ? sizes[row] : 0.0;
        Sample sample;
        double due = 0.5;
        for (std::size_t row = 0; row < offset_.size(); ++row) {
            const bool is_sure = counts_[row] > 0.0 || empty <= 1.5 * wanted;
            const double chance =
                is_sure ? 1.0 : std::min(1.0, wanted * (0.3 / empty + 0.7 * sizes[row] / total));
            if (!is_included(row) || (due += chance) < 1.0) continue;
            due -= 1.0;
            sample.rows.push_back(row);
            sample.data.counts.push_back(counts_[row]);
            sample.design.offset.push_back(offset_[row]);
            sample.data.weights.push_back(1.0 / chance);
        }
        sample.design.names.resize(regressors_.size() + 1);
        sample.design.weights.assign(sample.rows.size(), 1.0);
        sample.design.values.assign(sample.rows.size() * sample.design.columns(), 1.0);
        double* value = sample.design.values.data() + sample.rows.size();
        for (const Regressor regressor : regressors_) {
            for (const std::size_t row : sample.rows) *value++ = regressor.at(row);
        }
        return sample;
    }

    /// Units that are excluded from the regression still count towards the overdispersion.
    [[nodiscard]] Overdispersion fit_spread(const Sample& sample,
                                            std::span<const double> means) const {
        std::vector<double> counts = sample.data.counts, weights = sample.data.weights, own;
        own.reserve(counts.size());
        for (const std::size_t row : sample.rows) own.push_back(means[row]);
        for (std::size_t row = 0; row < means.size(); ++row) {
            if (is_included(row)) continue;
            counts.push_back(counts_[row]);
            weights.push_back(1.0);
            own.push_back(means[row]);
        }
        return fit_overdispersion(counts, own, weights);
    }

    void predict(const CountFit& fit, std::span<double> means) const {
        std::copy(offset_.begin(), offset_.end(), means.begin());
        for (std::size_t at = 0; at < regressors_.size(); ++at)
            add_term(regressors_[at], fit.coefficients[at + 1], means);
        for (double& mean : means) mean = std::max(mean + fit.coefficients[0], -200.0);
        exp_each(means);
    }

    [[nodiscard]] Power traffic_power(const CountFit& fit, std::span<const Term> terms) const {
        double sum = 0.0, variance = 0.0;
        for (std::size_t a = 0; a < terms.size(); ++a) {
            if (!terms[a].is_traffic) continue;
            sum += terms[a].estimate;
            for (std::size_t b = 0; b < terms.size(); ++b) {
                if (terms[b].is_traffic)
                    variance += regressors_[a].scale * regressors_[b].scale *
                                fit.covariance[(a + 1) * (terms.size() + 1) + b + 1];
            }
        }
        return {sum, std::sqrt(variance)};
    }

    void add_uncertainty(const CountFit& fit, std::span<double> variances) const {
        const std::size_t size = regressors_.size() + 1;
        std::vector<double> values(size, 1.0);
        for (std::size_t row = 0; row < variances.size(); ++row) {
            if (counts_[row] == 0.0) continue;
            for (std::size_t at = 1; at < size; ++at) values[at] = regressors_[at - 1].at(row);
            for (std::size_t a = 0; a < size; ++a) {
                for (std::size_t b = 0; b < size; ++b)
                    variances[row] += values[a] * values[b] * fit.covariance[a * size + b];
            }
        }
    }

    const RateData& data_;
    Run run_;
    std::span<const double> counts_;
    std::vector<double> offset_;
    std::vector<Regressor> regressors_;
    std::size_t first_learned_ = 1;
    double events_ = 0.0;
};

}  // namespace

RateModel fit_rates(const RateData& data) {
    const std::size_t size = data.units.size();
    RateModel model{{},
                    std::vector(size, 0.0),
                    std::vector(size, 0.0),
                    std::vector(data.wants_uncertainty ? size : 0, 0.0)};
    parallel_for(Units::kinds, [&](std::size_t kind) {
        KindFitter(data, kind).fit_into(model, model.kinds.at(kind));
    });
    return model;
}

}  // namespace lnet::risk
