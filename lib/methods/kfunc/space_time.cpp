#include "methods/kfunc/relatives.hpp"

namespace lnet {
namespace {

constexpr double instant = 1e-7;  // days: a hundredth of a second

/// The temporal edge correction.
double lag_weight(const TimeAxis& axis, double now, double lag) {
    const double last = axis.end - axis.tick;
    const bool has_both = now - lag >= axis.start - instant && now + lag <= last + instant;
    const double period = axis.end - axis.start;
    const double share = std::clamp(2.0 * (period - lag) / period, instant, 1.0);
    return (has_both ? 0.5 : 1.0) / share;
}

/// The chance that two moments are at most t apart, if each is anywhere in its tick and the ticks
/// are `lag` apart. All three are in ticks.
double chance_within(double t, double lag) {
    const double past = std::clamp(t - lag, -1.0, 1.0);
    const double tail = std::pow(1.0 - std::abs(past), 2);
    return lag < 0.5 ? 1.0 - tail : past < 0.0 ? tail / 2.0 : 1.0 - tail / 2.0;
}

/// Shares a pair's weight among the steps that its true lag may fall in.
void spread_lag(const TimeAxis& axis, std::size_t first_step, double lag, double weight,
                std::span<double> sums) {
    const double ticks_per_step = axis.t_max / as_double(axis.steps) / axis.tick;
    const double ticks = std::round(lag / axis.tick);
    double before = 0.0;
    for (std::size_t step = first_step; step <= axis.steps && before < 1.0; ++step) {
        const double chance = chance_within(as_double(step) * ticks_per_step, ticks);
        sums[step] += weight * (chance - before);
        before = chance;
    }
}

}  // namespace

std::vector<double> space_time_k(const Metric& metric, const PairedEvents& paired,
                                 std::span<const double> times, const KOptions& options,
                                 const TimeAxis& axis) {
    const Sites sites = find_sites(metric.network(), paired.events);
    Groups<std::uint32_t> events = sites.members();
    for (std::size_t site = 0; site < sites.size(); ++site) {
        std::stable_sort(events[site].begin(), events[site].end(),
                         [&](std::uint32_t a, std::uint32_t b) { return times[a] < times[b]; });
    }
    const double reach = axis.t_max + axis.tick + instant;
    const StepFinder lag_of(axis.t_max, axis.steps, instant);
    const std::size_t width = axis.steps + 1;
    const auto add_lags = [&](std::uint32_t first, std::span<const std::uint32_t> others,
                              double weight, std::span<double> sums) {
        const double now = times[first];
        auto other = std::partition_point(others.begin(), others.end(), [&](std::uint32_t event) {
            return times[event] < now - reach;
        });
        for (; other != others.end() && times[*other] <= now + reach; ++other) {
            if (*other == first) continue;
            const double lag = std::abs(times[*other] - now);
            const double own =
                weight * paired.from[first] * paired.to[*other] * lag_weight(axis, now, lag);
            if (axis.tick > 0.0) {
                spread_lag(axis, lag_of(lag - axis.tick), lag, own, sums);
            } else {
                sums[lag_of(lag)] += own;
            }
        }
    };
    std::vector<double> k = sum_over_sources(
        metric.finders(sites, options.r_max), sites.size(), (options.steps + 1) * width,
        [&](PairFinder& finder, std::size_t site, std::span<double> sums) {
            const StepFinder step_of(options.r_max, options.steps, finder.tolerance());
            for (const Pair& pair :
                 finder.within(sites.locations[site], options.r_max, options.weighing())) {
                if (!options.counts(pair)) continue;
                for (const std::uint32_t first : events[site])
                    add_lags(first, events[pair.site], pair.weight,
                             sums.subspan(step_of(pair.distance) * width, width));
            }
        });
    for (std::size_t at = 0; at < k.size(); ++at) k[at] += at % width > 0 ? k[at - 1] : 0.0;
    for (std::size_t at = width; at < k.size(); ++at) k[at] += k[at - width];
    const double divisor =
        pair_divisor(metric.network(), paired, options) / (axis.end - axis.start);
    for (double& value : k) value /= divisor;
    return k;
}

}  // namespace lnet
