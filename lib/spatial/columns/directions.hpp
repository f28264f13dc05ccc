#pragma once

#include <vector>

#include "document/document.hpp"

namespace lnet {

/// What lnet-build --oneway found. Throws DataError if it was not run, unless that is `optional`,
/// when every edge is two-way.
[[nodiscard]] std::vector<Direction> edge_directions(const Document& document,
                                                     bool optional = false);

}  // namespace lnet
