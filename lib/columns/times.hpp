#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/calendar.hpp"
#include "document/document.hpp"

namespace lnet {

/// Each event's time, if it has one. Throws DataError for a cell that is not a time.
[[nodiscard]] std::vector<std::optional<Moment>> event_times(const Document& document);

/// The days from the first event to the last.
struct TimeSpan {
    int first = 0, last = -1;

    explicit TimeSpan(const std::vector<std::optional<Moment>>& times);
    [[nodiscard]] bool empty() const { return last < first; }
    [[nodiscard]] double days() const { return last - first + 1; }
};

/// year, quarter, month, week and day follow one another; hour, weekday and month_of_year come
/// round.
[[nodiscard]] bool is_period(const std::string& name);
[[nodiscard]] bool is_cyclic(const std::string& period);
/// Such as 2025, 2025-Q1, 2025-03, or a date (for a week, its Monday's); 0 to 23, 1 (Monday) to 7,
/// or 1 to 12. Nothing for the hour of a bare date.
[[nodiscard]] std::string period_name(const std::string& period, Moment time);

/// Throws DataError, saying that `user` needs them, unless some events have times.
void require_times(const TimeSpan& span, const std::string& user);

}  // namespace lnet
