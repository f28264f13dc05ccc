#pragma once

#include <span>
#include <string>
#include <vector>

#include "linkage/linked_layer.hpp"

namespace lnet {

/// OpenStreetMap has trees and shops among its points. Unless all are of one kind, this keeps
/// those whose highway tag is the name. Throws DataError if there are none.
void keep_osm_points_named(const std::string& name, LinkedLayer& linked);

/// For each vertex, 1 if it is a junction with one of the points, and otherwise 0. A point belongs
/// to the nearest junction within reach, and to the others of the same crossing.
[[nodiscard]] std::vector<double> mark_junctions(const LinkRoads& roads, LinkedLayer& linked,
                                                 std::span<const Point> points);

}  // namespace lnet
