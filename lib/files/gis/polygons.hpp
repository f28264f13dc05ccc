#pragma once

#include <vector>

#include "gis/layer.hpp"

namespace lnet::gis {

/// For each point the row of the first feature around it, or `missing`. A point on a border belongs
/// to the polygon east of it, or north if the border runs east, so the order of the file does not
/// choose between neighbours. Throws DataError if a polygon cannot be used.
[[nodiscard]] std::vector<double> polygons_around(const Layer& layer,
                                                  const std::vector<Point>& points);

}  // namespace lnet::gis
