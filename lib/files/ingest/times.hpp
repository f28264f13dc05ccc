#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/calendar.hpp"
#include "base/error.hpp"
#include "ingest/sheet.hpp"

namespace lnet {

enum class DayOrder { unknown, day_first, month_first };

/// What the user has said of a file's times.
struct TimeStyle {
    DayOrder order = DayOrder::unknown;
    std::string zone = {};  ///< the clock that stamps with a zone are put on, such as Europe/Paris
    bool literal = false;   ///< with no zone, stamps in UTC stay on their day in UTC
};

/// Each row's time, as the document writes it, or null. The columns are a date, which may be only
/// a month or a year; a date and a time of day; a year and a month; or year, month and day, then a
/// time of day or hour and minute.
///
/// A row whose hour is unknown, or a placeholder, keeps its date. Throws DataError if day and month
/// cannot be told apart, if rows disagree on their order, or if most dates cannot be read; warns if
/// some cannot.
[[nodiscard]] Column read_times(const Sheet& sheet, const std::vector<std::string>& columns,
                                const TimeStyle& style, const Warn& warn);

struct DateColumn {
    std::vector<std::optional<Moment>> times;
    DayOrder order = DayOrder::unknown;  ///< as stated, or as the dates show
};

/// One column, read as read_times reads it.
[[nodiscard]] DateColumn read_date_column(const std::string& name, const Column& column,
                                          const TimeStyle& style, const Warn& warn);

/// One date, month or year that a user typed. Throws DataError if it is none, or could be two.
[[nodiscard]] Moment read_date(const std::string& text, DayOrder order);

}  // namespace lnet
