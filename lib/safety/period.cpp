#include "safety/period.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace lnet::safety {
namespace {

/// An export made before its last month is over, or before that month's reports are all in, looks
/// like a fall in accidents.
bool check_last_month(const std::vector<std::optional<Moment>>& times, const TimeSpan& span,
                      const Warn& warn) {
    if (span.precision == Precision::year) return false;
    const std::string name = date_text(span.last).substr(0, 7);
    const Moment month = parse_moment(name).value_or(Moment{});
    std::vector<int> starts;
    for (int back = 12; back >= 0; --back) {
        if (add_months(month.day, -back) >= span.first)
            starts.push_back(add_months(month.day, -back));
    }
    if (starts.size() < 4) return false;
    std::vector<double> counts(starts.size(), 0.0);
    for (const std::optional<Moment>& time : times) {
        if (time && time->day >= starts.front())
            ++counts[static_cast<std::size_t>(
                         std::upper_bound(starts.begin(), starts.end(), time->day) -
                         starts.begin()) -
                     1];
    }
    const double last = counts.back();
    counts.pop_back();
    const double usual = median(counts);
    const double least = *std::min_element(counts.begin(), counts.end());
    // A quiet season is no missing data: go by this month last year, or else by the quietest.
    const double due = std::min(usual, counts.size() == 12 ? counts.front() : least);
    const bool stops_early =
        due / 30.0 * (month.last_day() - span.last) > 8.0 && month.last_day() - span.last > 2;
    if (stops_early || (last < 0.8 * least && last < usual - 3.5 * std::sqrt(usual))) {
        warn(fmt::format(
            "the export looks incomplete for its last month: {} has {}{}, where a month usually "
            "has {}; --until leaves it out",
            name, count_of(static_cast<std::size_t>(last), "event"),
            stops_early ? ", the last on " + date_text(span.last) : "", rounded_text(usual)));
        return true;
    }
    return false;
}

}  // namespace

// A gap in which 7 events were expected has a Poisson probability of 0.001; for a gap of over a
// month, 2 expected events are evidence enough.
bool is_uncovered(int days, double events_a_day) {
    return days > 2 && days * events_a_day > (days > 31 ? 2.0 : 7.0);
}

Period::Period(const Document& document, const Options& options, Context& context)
    : times(event_times(document, context.warner())), is_literal(context.literal()) {
    const Warn warn = context.warner();
    const TimeSpan span(times);
    const bool is_bounded = options.months || options.until;
    if (is_bounded && !times.empty()) require_times(span, "--months or --until");
    const int end = options.until.value_or(span.last);
    int start = span.first;
    if (options.months) {
        const int month = parse_moment(date_text(end).substr(0, 7)).value_or(Moment{}).day;
        start = add_months(month, 1 - static_cast<int>(*options.months));
    }
    if (!span.empty()) {
        first = start;
        last = end;
    }
    std::size_t unsure = 0;
    for (std::uint32_t event = 0; event < times.size(); ++event) {
        const std::optional<Moment>& time = times[event];
        if (!is_bounded || (time && time->is_within(start, end))) {
            events.push_back(event);
        } else if (!time || (time->day <= end && time->last_day() >= start)) {
            ++unsure;
        }
    }
    if (unsure > 0)
        warn(fmt::format("left out of the period, for want of a date that is surely in it: {}",
                         count_of(unsure, "event")));
    if (events.empty() || span.empty()) return;
    ends_short = end >= span.last && check_last_month(times, span, warn);

    // Exposure is the time that the data cover.
    const double daily = as_double(times.size()) / span.days();
    if (is_uncovered(span.first - start, daily)) first = span.first;
    if (!is_uncovered(end - span.last, daily)) return;
    if (!context.literal()) last = span.last;
    warn(fmt::format("there are no events after {}{}; is an export missing?", date_text(span.last),
                     context.literal() ? "" : ", so the period ends there"));
}

std::vector<std::uint32_t> Period::split_at(int day) {
    std::vector<std::uint32_t> later;
    for (const std::uint32_t event : events) {
        if (times[event] && times[event]->day >= day) later.push_back(event);
    }
    std::erase_if(events, [&](std::uint32_t event) {
        return !times[event] || times[event]->last_day() >= day;
    });
    last = day - 1;
    return later;
}

std::vector<std::uint32_t> Period::hold_back(int day, const Warn& warn) {
    require_times(TimeSpan(times), "--backtest");
    const std::string whole = words();
    const std::size_t all = events.size();
    std::vector<std::uint32_t> later = split_at(day);
    holds_back = true;
    if (later.empty() || events.empty())
        throw DataError("--backtest needs events before {} and after, but they run {}",
                        date_text(day), whole);
    if (const std::size_t lost = all - later.size() - events.size(); lost > 0)
        warn(fmt::format("left out of the back-test, for want of a date on one side of it: {}",
                         count_of(lost, "event")));
    return later;
}

std::string Period::words() const {
    return first && last ? fmt::format("from {} to {}", date_text(*first), date_text(*last)) : "";
}

Coverage Period::coverage(const Document& document) const {
    return first && last && !is_literal ? Coverage(document, *first, *last) : Coverage();
}

double Period::years() const {
    return first && last ? (*last - *first + 1) / days_per_year : missing;
}

}  // namespace lnet::safety
