#include "methods/kfunc/relatives.hpp"

namespace lnet {
namespace {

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

/// The events of each site, in order of time.
class TimedSites {
public:
    TimedSites(const Network& network, std::span<const Location> events,
               std::span<const double> times)
        : sites(find_sites(network, events)), members(sites.members()), times_(times) {
        for (std::size_t site = 0; site < sites.size(); ++site) {
            std::stable_sort(members[site].begin(), members[site].end(),
                             [&](std::uint32_t a, std::uint32_t b) { return times[a] < times[b]; });
        }
    }

    /// Calls visit(other, lag) for the site's events within reach of a time, except `first`.
    template <typename Visit>
    void around(std::uint32_t site, std::uint32_t first, double now, double reach,
                const Visit& visit) const {
        const std::span<const std::uint32_t> others = members[site];
        auto other = std::partition_point(others.begin(), others.end(), [&](std::uint32_t event) {
            return times_[event] < now - reach;
        });
        for (; other != others.end() && times_[*other] <= now + reach; ++other) {
            if (*other != first) visit(*other, std::abs(times_[*other] - now));
        }
    }

    /// Calls visit(event, pair) for each event, and each site that it pairs with.
    template <typename Visit>
    void for_each_pair(const Metric& metric, const KOptions& options, const Visit& visit) const {
        static_cast<void>(sum_over_sources(
            metric.finders(sites, options.r_max), sites.size(), 0,
            [&](PairFinder& finder, std::size_t site, std::span<double> /*sums*/) {
                for (const Pair& pair :
                     finder.within(sites.locations[site], options.r_max, options.weighing())) {
                    if (!options.counts(pair)) continue;
                    for (const std::uint32_t event : members[site]) visit(event, pair);
                }
            }));
    }

    Sites sites;
    Groups<std::uint32_t> members;

private:
    std::span<const double> times_;
};

std::vector<double> over_pace(std::vector<double> weights, std::span<const double> times,
                              const Pace& pace) {
    for (std::size_t event = 0; event < times.size(); ++event)
        weights[event] /= pace.at(times[event]);
    return weights;
}

double excess_score(double seen, double expected) {
    return seen > expected && expected > 0.0 ? seen * std::log(seen / expected) - seen + expected
                                             : 0.0;
}

}  // namespace

std::vector<double> space_time_k(const Metric& metric, const PairedEvents& paired,
                                 std::span<const double> times, const KOptions& options,
                                 const TimeAxis& axis, const Progress& progress) {
    const TimedSites timed(metric.network(), paired.events, times);
    const Sites& sites = timed.sites;
    const std::vector<double> from = over_pace(paired.from, times, axis.pace);
    const std::vector<double> to = over_pace(paired.to, times, axis.pace);
    const double reach = axis.t_max + axis.tick + instant;
    const StepFinder lag_of(axis.t_max, axis.steps, instant);
    const std::size_t width = axis.steps + 1;
    const auto add_lags = [&](std::uint32_t first, const Pair& pair, std::span<double> sums) {
        const double now = times[first];
        timed.around(pair.site, first, now, reach, [&](std::uint32_t other, double lag) {
            const double own = pair.weight * from[first] * to[other] * lag_weight(axis, now, lag);
            if (axis.tick > 0.0) {
                spread_lag(axis, lag_of(lag - axis.tick), lag, own, sums);
            } else {
                sums[lag_of(lag)] += own;
            }
        });
    };
    std::vector<double> k = sum_over_sources(
        metric.finders(sites, options.r_max), sites.size(), (options.steps + 1) * width,
        [&](PairFinder& finder, std::size_t site, std::span<double> sums) {
            const StepFinder step_of(options.r_max, options.steps, finder.tolerance());
            for (const Pair& pair :
                 finder.within(sites.locations[site], options.r_max, options.weighing())) {
                if (!options.counts(pair)) continue;
                for (const std::uint32_t first : timed.members[site])
                    add_lags(first, pair, sums.subspan(step_of(pair.distance) * width, width));
            }
        },
        progress);
    for (std::size_t at = 0; at < k.size(); ++at) k[at] += at % width > 0 ? k[at - 1] : 0.0;
    for (std::size_t at = width; at < k.size(); ++at) k[at] += k[at - width];
    const double divisor =
        pair_divisor(metric.network(), paired, options) / (axis.end - axis.start);
    for (double& value : k) value /= divisor;
    return k;
}

std::vector<double> local_space_time_k(const Metric& metric, const PairedEvents& paired,
                                       std::span<const double> times, const KOptions& options,
                                       const TimeAxis& axis) {
    const TimedSites timed(metric.network(), paired.events, times);
    const std::vector<double> to = over_pace(paired.to, times, axis.pace);
    std::vector<double> values(times.size(), 0.0);
    timed.for_each_pair(metric, options, [&](std::uint32_t event, const Pair& pair) {
        timed.around(pair.site, event, times[event], axis.t_max + axis.tick + instant,
                     [&](std::uint32_t other, double lag) {
                         const double chance = axis.tick > 0.0
                                                   ? chance_within(axis.t_max / axis.tick,
                                                                   std::round(lag / axis.tick))
                                                   : 1.0;
                         values[event] +=
                             chance * pair.weight * to[other] * lag_weight(axis, times[event], lag);
                     });
    });
    const double targets = accurate_sum(paired.to);
    for (std::size_t event = 0; event < values.size(); ++event) {
        const double per_target =
            metric.network().total_length() / std::max(1.0, targets - paired.to[event]);
        values[event] *= paired.from[event] == 0.0 ? missing
                                                   : (paired.is_inhomogeneous ? 1.0 : per_target) *
                                                         (axis.end - axis.start);
    }
    return values;
}

LocalExcess local_excess(const Metric& metric, const PairedEvents& paired,
                         std::span<const double> times, std::span<const double> own_times,
                         const KOptions& options, const TimeAxis& axis) {
    const TimedSites timed(metric.network(), paired.events, times);
    const double reach = axis.t_max + instant;
    const std::size_t n = times.size();
    const auto is_target = [&](std::size_t event) { return paired.to[event] > 0.0 ? 1.0 : 0.0; };
    std::vector<double> targets(timed.sites.size(), 0.0), in_space(n, 0.0);
    for (std::size_t event = 0; event < n; ++event)
        targets[timed.sites.of_event[event]] += is_target(event);
    LocalExcess excess{in_space, in_space};  // counts, to begin with
    KOptions unweighted = options;
    unweighted.correction = Correction::none;
    timed.for_each_pair(metric, unweighted, [&](std::uint32_t event, const Pair& pair) {
        in_space[event] += targets[pair.site] -
                           (pair.site == timed.sites.of_event[event] ? is_target(event) : 0.0);
        timed.around(pair.site, event, times[event], reach,
                     [&](std::uint32_t other, double) { excess.score[event] += is_target(other); });
        timed.around(pair.site, event, own_times[event], reach, [&](std::uint32_t other, double) {
            excess.at_own_time[event] += is_target(other);
        });
    });
    std::vector<double> sorted(times.begin(), times.end());
    std::sort(sorted.begin(), sorted.end());
    const auto score_at = [&](std::size_t event, double seen, double now) {
        const auto in_time = std::upper_bound(sorted.begin(), sorted.end(), now + reach) -
                             std::lower_bound(sorted.begin(), sorted.end(), now - reach);
        return paired.from[event] == 0.0
                   ? missing
                   : excess_score(seen,
                                  in_space[event] * as_double(in_time - 1) / as_double(n - 1));
    };
    for (std::size_t event = 0; event < n; ++event) {
        excess.score[event] = score_at(event, excess.score[event], times[event]);
        excess.at_own_time[event] = score_at(event, excess.at_own_time[event], own_times[event]);
    }
    return excess;
}

}  // namespace lnet
