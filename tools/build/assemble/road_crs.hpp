#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "assemble/road_features.hpp"
#include "gis/crs.hpp"

namespace lnet {

/// Nothing for an empty text, or "none".
[[nodiscard]] std::optional<gis::Crs> parse_if_any(const std::string& text);

/// The CRS that the roads' points are in, or nothing for planar numbers. Throws DataError if that
/// cannot be told.
[[nodiscard]] std::optional<gis::Crs> decide_crs(const gis::Layer& layer,
                                                 std::span<const Point> points,
                                                 const RoadRequest& request, const Warn& warn);

struct RoadProjection {
    std::optional<gis::WorkingCrs> working;  ///< nothing for planar numbers
    std::vector<Point> drawn;                ///< see node_lines
    double tolerance = 0.0;                  ///< within which points are the same
};

/// Checks the roads for stray points, and moves them into the working CRS of their main body.
[[nodiscard]] RoadProjection project_roads(RoadFeatures& features,
                                           const std::optional<gis::Crs>& source, Record& summary,
                                           const Warn& warn);

}  // namespace lnet
