#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/calendar.hpp"
#include "base/error.hpp"
#include "document/document.hpp"

namespace lnet {

/// Each event's time, if it has one. Stray dates (see StrayDates) come back as no time, and one
/// warning names them. Throws DataError for a cell that is not a time.
[[nodiscard]] std::vector<std::optional<Moment>> event_times(const Document& document,
                                                             const Warn& warn);

/// The days from the first event to the last; whole months or years if times are no finer.
struct TimeSpan {
    int first = 0, last = -1;
    Precision precision = Precision::second;  ///< that of the coarsest time

    explicit TimeSpan(const std::vector<std::optional<Moment>>& times);
    [[nodiscard]] bool empty() const { return last < first; }
    [[nodiscard]] double days() const { return last - first + 1; }
};

/// year, quarter, month, week and day are consecutive; hour, weekday and month_of_year are cyclic.
[[nodiscard]] bool is_period(const std::string& name);
[[nodiscard]] bool is_cyclic(const std::string& period);
/// The coarsest precision that still determines a time's period.
[[nodiscard]] Precision precision_of(const std::string& period);
/// Such as 2025, 2025-Q1, 2025-03, or a date (for a week, its Monday's); 0 to 23, 1 (Monday) to 7,
/// or 1 to 12. Nothing if the time is too coarse to tell, as a bare date is for the hour.
[[nodiscard]] std::string period_name(const std::string& period, Moment time);

/// Throws DataError, saying that `user` needs them, unless some events have times, and none is
/// coarser than it can use.
void require_times(const TimeSpan& span, const std::string& user,
                   Precision coarsest = Precision::year);

}  // namespace lnet
