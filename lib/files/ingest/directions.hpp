#pragma once

#include <string_view>
#include <vector>

#include "base/column.hpp"
#include "ingest/road_lines.hpp"

namespace lnet {

/// Reads a one-way column. `meanings` is a list such as "F=forward,T=backward,B=both", or empty.
/// Throws DataError for a value that is unknown or that means different things in different
/// countries' files, and UsageError for a malformed list.
[[nodiscard]] std::vector<Direction> read_directions(const Column& column,
                                                     std::string_view meanings);

/// "forward", "backward" or "both".
[[nodiscard]] std::string_view direction_name(Direction direction);

}  // namespace lnet
