#pragma once

#include <string>
#include <vector>

#include "base/error.hpp"
#include "base/table.hpp"

// Which of a file's columns give its times.
namespace lnet {

/// Whether most of its first cells are dates. Bare numbers, such as a spreadsheet's count of days,
/// count only if `takes_numbers` and the name leaves no doubt.
[[nodiscard]] bool holds_dates(const std::string& name, const Column& column,
                               bool takes_numbers = true);
/// Whether most of its first cells are times of day.
[[nodiscard]] bool holds_clocks(const Column& column, bool takes_numbers);

/// The columns for read_times: the event's own date, or its year, month and day as far as they go,
/// and then its time of day. Nothing if there is doubt about which. Warns of a choice among
/// several.
[[nodiscard]] std::vector<std::string> find_time_columns(const Table& cells, const Warn& warn);

/// The columns that are named like a time of day, and hold such. `prefix` is one that the columns
/// of the date share, in lower case.
[[nodiscard]] std::vector<std::string> find_clock_columns(const Table& cells,
                                                          const std::string& prefix = {});

}  // namespace lnet
