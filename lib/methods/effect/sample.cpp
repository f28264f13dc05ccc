#include "methods/effect/sample.hpp"

#include <cmath>
#include <numbers>

#include "methods/effect/mixture.hpp"
#include "regression/negative_binomial.hpp"

namespace lnet::effect {
namespace {

double typical_of(const Site& site) { return std::max(site.typical, 1e-9); }

/// The sites with most accidents all take part. A systematic sample stands for the many others.
void add_untreated(const Pool& pool, Days learning, Sample& sample) {
    const std::size_t wanted = std::max<std::size_t>(700, 2 * sample.members.size());
    std::vector<std::tuple<double, double, const Site*>> ranked;
    for (const Site& site : pool) {
        if (!site.untreated_until)
            ranked.emplace_back(count_within(site.accidents, learning), site.typical, &site);
    }
    std::sort(ranked.begin(), ranked.end(), std::greater());
    for (std::size_t at = 0, step = 1; at < ranked.size(); at += step) {
        // The step doubles, since the sites matter less and less.
        const std::size_t taken = sample.untreated().size();
        if (taken >= wanted && taken % (wanted / 4) == 0) step *= 2;
        step = std::min(step, ranked.size() - at);
        // Multiples of the golden ratio spread the dates evenly over the ranks.
        const double turn = std::fmod(as_double(taken) * std::numbers::phi, 1.0);
        sample.rows.push_back({std::get<2>(ranked[at + step / 2]),
                               static_cast<std::size_t>(turn * as_double(sample.members.size())),
                               as_double(step)});
    }
}

/// The treated sites have a say in the priors: without the worst, sites would seem more alike than
/// they are. A stretch has less, since its ends are often drawn round its accidents, and a search
/// for the best ends finds more high counts than the pool's fixed pieces have.
void estimate_means(Sample& sample) {
    const std::span<Sample::Row> rows = sample.rows;
    const double say = sample.members.front()->is_roughly_matched ? 0.33 : 1.0;
    std::vector<double> counts, typical, weights, like_weights;
    for (const Sample::Row& row : rows) {
        counts.push_back(row.before);
        typical.push_back(row.typical);
        weights.push_back(row.weight);
        like_weights.push_back(row.likeness *
                               (counts.size() <= sample.members.size() ? say : row.weight));
    }
    const Overdispersion spread = fit_overdispersion(counts, typical, weights);
    const std::vector<Expectation> means = posterior_means(counts, typical, like_weights);
    for (std::size_t at = 0; at < rows.size(); ++at) {
        Sample::Row& row = rows[at];
        row.plain = empirical_bayes(row.typical, spread.at(row.typical), row.before, row.trend);
        row.mean = means[at];
    }
}

}  // namespace

Sample::Sample(std::vector<const TreatedSite*> treated, const Pool& pool, Days learning)
    : members(std::move(treated)) {
    std::vector<double> logs;
    std::vector<Trend::Control> controls;
    Days span = learning;
    for (const TreatedSite* member : members) {
        rows.push_back({&member->site, rows.size()});
        logs.push_back(std::log(typical_of(member->site)));
        controls.push_back({&member->site, member->before.last});
        span.last = std::max(span.last, member->after.last);
    }
    const Nearness nearness(logs);
    const auto likeness = [&](const Site& site) { return nearness(std::log(typical_of(site))); };
    for (const Site& site : pool)
        controls.push_back({&site, site.untreated_until.value_or(span.last),
                            site.untreated_until ? 1.0 : likeness(site)});
    trend = Trend(controls, span);

    add_untreated(pool, learning, *this);
    const auto trend_of = [&](const Row& row, const Trend& by) {
        const TreatedSite& dates = *members[row.member];
        return by.share(dates.after, *row.site) / by.share(dates.before, *row.site);
    };
    for (Row& row : rows) {
        const TreatedSite& dates = *members[row.member];
        row.likeness = likeness(*row.site);
        row.before = count_within(row.site->accidents, dates.before);
        row.after = count_within(row.site->accidents, dates.after);
        row.typical =
            typical_of(*row.site) * trend.share(dates.before, *row.site) / trend.share(learning);
        row.trend = trend_of(row, trend);
    }
    if (!members.front()->site.traffic.empty()) {
        const Trend ignored(controls, span, Power::none), raised(controls, span, Power::raised);
        for (Row& row : std::span(rows).first(members.size())) {
            row.if_ignored = trend_of(row, ignored) / row.trend;
            row.if_raised = trend_of(row, raised) / row.trend;
        }
    }
    estimate_means(*this);
}

Nearness::Nearness(std::span<const double> values) {
    constexpr double least_variance = 0.25;
    for (const double value : values) centre_ += value / as_double(values.size());
    for (const double value : values)
        variance_ += (value - centre_) * (value - centre_) / as_double(values.size());
    variance_ = std::max(variance_, least_variance);
}

double Nearness::operator()(double value) const {
    // Student's curve, whose tails leave some weight to far values when there are no near ones.
    const double root = 1.0 + (value - centre_) * (value - centre_) / (5.0 * variance_);
    return 1.0 / (root * root * root);
}

}  // namespace lnet::effect
