#include "coverage/periods.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "columns/times.hpp"

namespace lnet::coverage {

Periods::Periods(const std::vector<std::optional<Moment>>& times) {
    const TimeSpan span(times);
    first_ = span.first;
    last_ = span.last;
    const auto yearly = static_cast<std::size_t>(std::count_if(
        times.begin(), times.end(), [](const auto& time) { return time && time->months == 12; }));
    // The search takes the square of the number of periods.
    if (50 * yearly > times.size() || span.days() > 60.0 * days_per_year) cycle_ = 1;
    starts_ = {first_};
    if (span.empty()) return;
    starts_ = {parse_moment(name(0)).value_or(Moment{}).day};
    while (starts_.back() <= last_)
        starts_.push_back(add_months(starts_.back(), cycle_ == 1 ? 12 : 1));
}

std::vector<std::size_t> Periods::of(const std::vector<std::optional<Moment>>& times) const {
    std::vector<std::size_t> of_day;
    for (std::size_t period = 0; period < size(); ++period)
        of_day.resize(static_cast<std::size_t>(starts_[period + 1] - starts_[0]), period);
    std::vector<std::size_t> periods(times.size(), no_row);
    for (std::size_t row = 0; row < times.size(); ++row) {
        const std::optional<Moment>& time = times[row];
        if (time && time->day >= starts_.front() && time->day < starts_.back() &&
            (cycle_ == 1 || time->months < 12))
            periods[row] = of_day[static_cast<std::size_t>(time->day - starts_[0])];
    }
    return periods;
}

int Periods::first_day(const Segment& segment) const {
    return std::max(first_, starts_[segment.begin]);
}

int Periods::last_day(const Segment& segment) const {
    return std::min(last_, starts_[segment.end] - 1);
}

std::string Periods::name(std::size_t period) const {
    return date_text(starts_[period]).substr(0, cycle_ == 1 ? 4 : 7);
}

std::string Periods::words(const Segment& segment) const {
    if (segment.end == segment.begin + 1) return "in " + name(segment.begin);
    if (segment.end == size()) return fmt::format("from {} on", name(segment.begin));
    if (segment.begin == 0) return "before " + name(segment.end);
    return fmt::format("from {} to {}", name(segment.begin), name(segment.end - 1));
}

}  // namespace lnet::coverage
