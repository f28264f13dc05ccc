#pragma once

#include <span>
#include <vector>

#include "linkage/linked_layer.hpp"

namespace lnet {

/// For each vertex, 1 if it is a junction with one of the points, and otherwise 0. A point belongs
/// to the nearest junction within reach, and to the others of the same crossing.
[[nodiscard]] std::vector<double> mark_junctions(const LinkRoads& roads, LinkedLayer& linked,
                                                 std::span<const Point> points);

}  // namespace lnet
