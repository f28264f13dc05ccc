#pragma once

#include <optional>
#include <span>
#include <vector>

#include "assemble/road_features.hpp"
#include "gis/crs.hpp"

namespace lnet {

/// Whether the points could be longitudes and latitudes, but for a few that are far from the rest.
[[nodiscard]] bool could_be_degrees_but_for_strays(std::span<const Point> points);

/// Looks for wrong coordinates in roads that are still in their own CRS, and names the features.
/// A jump that no road makes is a DataError; other doubts are warnings. Returns the points of the
/// main body of the roads, or none if no part is distant.
[[nodiscard]] std::vector<Point> check_for_strays(const RoadFeatures& features,
                                                  const std::optional<gis::Crs>& crs,
                                                  Record& summary, const Warn& warn);

/// Throws DataError, naming the first feature with a point that its projection made infinite.
void check_projected(const RoadFeatures& features, const gis::Crs& source);

}  // namespace lnet
