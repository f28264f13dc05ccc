#pragma once

#include <span>
#include <vector>

#include "linkage/linked_layer.hpp"

namespace lnet {

/// For each edge, the value of the lines that run along over half of it, or `missing`. The lines
/// must be in the working CRS. A line runs along a road where it is within reach, within 30
/// degrees of its direction, and not much nearer to another street. Of several values, the edge
/// gets the one that covers most of it.
[[nodiscard]] std::vector<double> values_along_edges(const LinkRoads& roads, LinkedLayer& lines,
                                                     std::span<const double> values);

}  // namespace lnet
