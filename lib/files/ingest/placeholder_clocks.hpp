#pragma once

#include <optional>
#include <vector>

#include "base/calendar.hpp"
#include "base/error.hpp"

// Times of day that nobody recorded.
namespace lnet {

/// The time of day, in seconds, that nine rows in ten have; or two, an hour apart, as summer time
/// makes of one that was put into UTC.
[[nodiscard]] std::vector<int> placeholder_clocks(const std::vector<std::optional<Moment>>& times);

/// Leaves the rows that have these times of day with their dates alone, and says so.
void drop_clocks(std::vector<std::optional<Moment>>& times, const std::vector<int>& clocks,
                 const Warn& warn);

/// Warns if midnight is far commoner than the hours around it. Those rows stay as they are,
/// since the real ones cannot be told from the rest.
void tell_heap_at_midnight(const std::vector<std::optional<Moment>>& times, const Warn& warn);

}  // namespace lnet
