#include "analyses/kfunc/clock.hpp"

#include <chrono>
#include <numeric>
#include <set>

#include "base/text.hpp"
#include "columns/times.hpp"
#include "network/sites.hpp"

namespace lnet::kfunc {
namespace {

constexpr int seconds_per_day = 86'400;
/// Rounding to less than a quarter of an hour is too slight to matter.
constexpr int least_tick = 900;

std::vector<Moment> every_time(const std::vector<std::optional<Moment>>& given) {
    std::vector<Moment> times;
    times.reserve(given.size());
    for (const std::optional<Moment>& time : given) {
        if (!time) {
            throw DataError(
                "events, row {}: its time is missing, or far from all the others; mend it, or "
                "leave such rows out with lnet-build --where, as in 'time IS NOT NULL'",
                times.size());
        }
        times.push_back(*time);
    }
    return times;
}

/// Months and years count as equally long.
Clock in_months(std::span<const Moment> times, int months) {
    Clock clock{{}, {.tick = days_per_year * months / 12.0}};
    clock.times.reserve(times.size());
    for (const Moment& time : times) {
        const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(time.day))};
        const int month = 12 * static_cast<int>(date.year()) +
                          static_cast<int>(static_cast<unsigned>(date.month())) - 1;
        const int ticks = month / months;
        clock.times.push_back(ticks * clock.axis.tick);
    }
    clock.axis.start = std::ranges::min(clock.times);
    clock.axis.end = std::ranges::max(clock.times) + clock.axis.tick;
    return clock;
}

/// The tick is a day if any date is bare, and else whatever all the clock times were rounded to.
Clock in_days(std::span<const Moment> times, const TimeSpan& span) {
    int tick = seconds_per_day;
    for (const Moment& time : times) {
        if (span.precision == Precision::second)
            tick = std::gcd(tick, time.seconds.value_or(0) - times.front().seconds.value_or(0));
    }
    Clock clock{{}, {.start = as_double(span.first), .end = span.last + 1.0}};
    if (tick >= least_tick) clock.axis.tick = as_double(tick) / seconds_per_day;
    clock.times.reserve(times.size());
    for (const Moment& time : times) {
        const int seconds = time.seconds.value_or(0);
        clock.times.push_back(time.day +
                              as_double(seconds - (tick >= least_tick ? seconds % tick : 0)) /
                                  seconds_per_day);
    }
    return clock;
}

/// Exports often have a row for each vehicle or casualty, and those would pass for clustering.
void warn_of_repeats(const Document& document, const Clock& clock, const Warn& warn) {
    if (clock.axis.tick >= 1.0) return;
    const Sites sites = find_sites(document.network(), document.events());
    std::set<std::pair<std::uint32_t, double>> seen;
    for (std::size_t event = 0; event < clock.times.size(); ++event)
        seen.emplace(sites.of_event[event], clock.times[event]);
    if (seen.size() == clock.times.size()) return;
    warn(fmt::format(
        "{} both the place and the time of another, which alone can reject the null. If such rows "
        "are one accident, merge them with lnet-build --unique-by",
        count_of(clock.times.size() - seen.size(), "event repeats", "events repeat")));
}

}  // namespace

Clock read_clock(const Document& document, const Options& request, const Warn& warn) {
    const std::vector<std::optional<Moment>> given = event_times(document, warn);
    const TimeSpan span(given);
    require_times(span, "--t-max");
    const std::vector<Moment> times = every_time(given);
    const auto is_coarsest = [&](const Moment& time) { return time.precision() == span.precision; };
    const auto coarse = std::find_if(times.begin(), times.end(), is_coarsest);
    const bool is_mixed = !std::all_of(times.begin(), times.end(), is_coarsest);
    if (is_mixed && coarse->months > 0) {
        throw DataError(
            "events, row {}: its time is only {}, while others are known more finely; mend it, or "
            "leave such rows out with lnet-build --where",
            coarse - times.begin(), moment_text(*coarse));
    }
    Clock clock = coarse->months > 0 ? in_months(times, coarse->months) : in_days(times, span);
    TimeAxis& axis = clock.axis;
    axis.t_max = request.t_max.value_or(0.0);
    axis.steps = request.t_steps;
    if (const double period = axis.end - axis.start; axis.t_max > period - axis.tick + 1e-7) {
        throw DataError("--t-max {}: no two times can be told to be over {} days apart{}",
                        axis.t_max, rounded_text(period - axis.tick),
                        period > 1.5 * axis.tick ? "; lower it" : ", as all are the same");
    }
    if (axis.t_max / as_double(axis.steps) < axis.tick * (1.0 - 1e-9)) {
        warn(fmt::format(
            "{} known only to within {} {}, so clustering at shorter lags is spread over that "
            "time",
            is_mixed ? fmt::format("some times, as in row {}, are", coarse - times.begin())
                     : "the times are",
            rounded_text(axis.tick), axis.tick == 1.0 ? "day" : "days"));
    }
    warn_of_repeats(document, clock, warn);
    return clock;
}

}  // namespace lnet::kfunc
