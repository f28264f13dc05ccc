#pragma once

#include <string>
#include <vector>

#include "base/error.hpp"
#include "ingest/sheet.hpp"

namespace lnet {

enum class DayOrder { unknown, day_first, month_first };

/// Each row's time, as the document writes it, or null. The columns are a date; a date and a time
/// of day; or year, month and day, then a time of day or hour and minute.
///
/// A row whose hour is unknown keeps its date. Throws DataError if day and month cannot be told
/// apart, if rows disagree on their order, or if most dates cannot be read; warns if some cannot.
[[nodiscard]] Column read_times(const Sheet& sheet, const std::vector<std::string>& columns,
                                DayOrder order, const Warn& warn);

/// The one column that is named like a date and holds dates, with the one named like a time of
/// day if there is such; nothing if there is any doubt about which.
[[nodiscard]] std::vector<std::string> find_time_columns(const Table& cells);

}  // namespace lnet
