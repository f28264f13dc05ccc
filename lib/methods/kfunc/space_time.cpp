#include <bitset>

#include "methods/kfunc/neighbourhoods.hpp"
#include "methods/kfunc/relatives.hpp"

namespace lnet {
namespace {

/// Whether the other event's road was open as long before the first event as it is after it, or the
/// reverse.
bool is_open_opposite(const PairedEvents& paired, std::uint32_t first, std::uint32_t other) {
    if (!paired.dates) return true;
    const Days now = paired.dates.days[first], then = paired.dates.days[other];
    const ChangingRoads& roads = paired.dates.paths->roads();
    const int middle = now.first + now.last - (then.first + then.last) / 2;
    const int day = std::clamp(middle, roads.period().first, roads.period().last);
    return roads.is_open(paired.events[other], {day, day});
}

/// Pairs that are close in time see a road's rate while it is open, and not that of the period.
std::vector<double> targets_in_time(const PairedEvents& paired) {
    std::vector<double> to = paired.to;
    for (std::size_t event = 0; paired.dates && event < to.size(); ++event)
        to[event] =
            paired.as_target(event) * paired.dates.paths->roads().share(paired.events[event]);
    return to;
}

/// The temporal edge correction.
double lag_weight(const TimeAxis& axis, double now, double lag, bool is_open_both_ways) {
    const double last = axis.end - axis.tick;
    const bool has_both =
        is_open_both_ways && now - lag >= axis.start - instant && now + lag <= last + instant;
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
///
/// Most neighbours in space are far apart in time. So the period is cut into slots, and each site
/// marks those that its events touch if they last for `reach`. Sites with no slot in common hold no
/// pair, and are dropped before they are weighed.
class TimedSites {
public:
    struct Member {
        double time;
        std::uint32_t event;
        std::uint8_t first_slot, last_slot;
    };

    TimedSites(const Network& network, const PairedEvents& paired, std::span<const double> times,
               double reach)
        : sites(find_sites(network, paired.events)),
          dates_(paired.dates),
          times_(times),
          reach_(reach),
          slots_(sites.size()),
          tags_(sites.size(), 0) {
        if (times.empty()) return;
        const auto [first, last] = std::ranges::minmax(times);
        start_ = first;
        slots_per_unit_ = slot_count / (last - first + reach);
        members = {sites.size(), [&](const auto& add) {
                       for (std::uint32_t event = 0; event < times.size(); ++event)
                           add(sites.of_event[event], at_time(event, times[event]));
                   }};
        for (std::size_t site = 0; site < sites.size(); ++site) {
            std::ranges::sort(members[site], {}, [](const Member& member) {
                return std::pair(member.time, member.event);
            });
            for (const Member& member : members[site]) {
                for (std::size_t slot = member.first_slot; slot <= member.last_slot; ++slot) {
                    slots_[site][slot] = true;
                    tags_[site] |= std::uint64_t{1} << (slot * 64 / slot_count);
                }
            }
        }
    }

    [[nodiscard]] Member at_time(std::uint32_t event, double time) const {
        return {time, event, slot_of(time - instant), slot_of(time + reach_ + instant)};
    }

    /// Calls visit(other, lag) for the site's events within reach of `first`, except itself.
    template <typename Visit>
    void around(std::uint32_t site, const Member& first, const Visit& visit) const {
        if (!slots_[site][first.first_slot] && !slots_[site][first.last_slot]) return;
        const std::span<const Member> others = members[site];
        auto other = std::ranges::partition_point(
            others, [&](const Member& member) { return member.time < first.time - reach_; });
        for (; other != others.end() && other->time <= first.time + reach_; ++other) {
            if (other->event != first.event)
                visit(other->event, std::abs(other->time - first.time));
        }
    }

    enum class Keep { all, near_in_time };

    /// Calls visit(member, pair, step, sums) for each event, and each site that it pairs with.
    template <typename Visit>
    std::vector<double> sum_pairs(const Metric& metric, const KOptions& options, Keep keep,
                                  std::size_t width, const Progress& progress,
                                  const Visit& visit) const {
        const auto add = [&](PairFinder& finder, std::size_t site, std::span<double> sums) {
            const Location source = sites.locations[site];
            const std::span<Pair> pairs =
                keep == Keep::all ? finder.find(source, options.r_max)
                                  : finder.find_tagged(source, options.r_max, tags_, tags_[site]);
            if (options.weighing() == Weighing::by_perimeter && !pairs.empty()) finder.weigh(pairs);
            const StepFinder step_of(options.r_max, options.steps, finder.tolerance());
            for (const Pair& pair : pairs) {
                if (!options.counts(pair)) continue;
                const std::size_t step = step_of(pair.distance);
                for (const Member& member : members[site]) visit(member, pair, step, sums);
            }
        };
        const auto add_dated = [&](std::span<const Pair> pairs, double tolerance,
                                   std::span<const std::uint32_t> events, std::span<double> sums) {
            const StepFinder step_of(options.r_max, options.steps, tolerance);
            for (const std::uint32_t event : events) {
                const Member member = at_time(event, times_[event]);
                for (const Pair& pair : pairs) {
                    if (options.counts(pair)) visit(member, pair, step_of(pair.distance), sums);
                }
            }
        };
        NeighbourSum sum{sites.locations, true, width, add};
        sum.dated = {dates_, &sites, {}, add_dated};
        return sum_over_neighbourhoods(metric, sites, {}, options, sum, progress);
    }

    Sites sites;
    Groups<Member> members;

private:
    static constexpr std::size_t slot_count = 256;

    [[nodiscard]] std::uint8_t slot_of(double time) const {
        return static_cast<std::uint8_t>(
            std::clamp((time - start_) * slots_per_unit_, 0.0, slot_count - 1.0));
    }

    EventDates dates_;
    std::span<const double> times_;
    double reach_, start_ = 0.0, slots_per_unit_ = 0.0;
    std::vector<std::bitset<slot_count>> slots_;
    std::vector<std::uint64_t> tags_;  // the same, more coarsely
};
using Member = TimedSites::Member;
using Keep = TimedSites::Keep;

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
    const TimedSites timed(metric.network(), paired, times, axis.t_max + axis.tick + instant);
    const std::vector<double> from = over_pace(paired.from, times, axis.pace);
    const std::vector<double> to = over_pace(targets_in_time(paired), times, axis.pace);
    const StepFinder lag_of(axis.t_max, axis.steps, instant);
    const std::size_t width = axis.steps + 1;
    const auto add_lags = [&](const Member& first, const Pair& pair, std::size_t step,
                              std::span<double> all) {
        const std::span<double> sums = all.subspan(step * width, width);
        timed.around(pair.site, first, [&](std::uint32_t other, double lag) {
            const double own =
                pair.weight * from[first.event] * to[other] *
                lag_weight(axis, first.time, lag, is_open_opposite(paired, first.event, other));
            if (axis.tick > 0.0) {
                spread_lag(axis, lag_of(lag - axis.tick), lag, own, sums);
            } else {
                sums[lag_of(lag)] += own;
            }
        });
    };
    std::vector<double> k = timed.sum_pairs(metric, options, Keep::near_in_time,
                                            (options.steps + 1) * width, progress, add_lags);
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
    const TimedSites timed(metric.network(), paired, times, axis.t_max + axis.tick + instant);
    const std::vector<double> to = over_pace(targets_in_time(paired), times, axis.pace);
    std::vector<double> values(times.size(), 0.0);
    const auto add_lags = [&](const Member& first, const Pair& pair, auto... /*unused*/) {
        timed.around(pair.site, first, [&](std::uint32_t other, double lag) {
            const double chance =
                axis.tick > 0.0 ? chance_within(axis.t_max / axis.tick, std::round(lag / axis.tick))
                                : 1.0;
            values[first.event] +=
                chance * pair.weight * to[other] *
                lag_weight(axis, first.time, lag, is_open_opposite(paired, first.event, other));
        });
    };
    timed.sum_pairs(metric, options, Keep::near_in_time, 0, {}, add_lags);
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
    const double reach = axis.t_max + instant;
    const TimedSites timed(metric.network(), paired, times, reach);
    const std::size_t n = times.size();
    const auto is_target = [&](std::size_t event) { return paired.to[event] > 0.0 ? 1.0 : 0.0; };
    std::vector<double> targets(timed.sites.size(), 0.0), in_space(n, 0.0);
    for (std::size_t event = 0; event < n; ++event)
        targets[timed.sites.of_event[event]] += is_target(event);
    LocalExcess excess{in_space, in_space};  // counts, to begin with
    KOptions unweighted = options;
    unweighted.correction = Correction::none;
    std::vector<Member> at_own_times;
    for (std::uint32_t event = 0; event < n; ++event)
        at_own_times.push_back(timed.at_time(event, own_times[event]));
    const auto count = [&](const Member& first, const Pair& pair, auto... /*unused*/) {
        const std::uint32_t event = first.event;
        in_space[event] += targets[pair.site] -
                           (pair.site == timed.sites.of_event[event] ? is_target(event) : 0.0);
        timed.around(pair.site, first,
                     [&](std::uint32_t other, double) { excess.score[event] += is_target(other); });
        timed.around(pair.site, at_own_times[event], [&](std::uint32_t other, double) {
            excess.at_own_time[event] += is_target(other);
        });
    };
    timed.sum_pairs(metric, unweighted, Keep::all, 0, {}, count);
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
