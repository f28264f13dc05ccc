#pragma once

#include <cstdint>
#include <vector>

#include "assemble/request.hpp"
#include "document/record.hpp"
#include "gis/layer.hpp"
#include "topology/road_lines.hpp"

namespace lnet {

/// The lines of a layer that are to become roads.
struct RoadFeatures {
    RoadLines roads;
    Table attributes;                   ///< a row per feature that passed the filter
    std::vector<std::uint32_t> levels;  ///< the same, or empty
    bool is_directed = false;
};

/// Applies --roads-where, --oneway and --level, and counts what is left out.
[[nodiscard]] RoadFeatures select_roads(const gis::Layer& layer, const RoadRequest& request,
                                        Record& summary, const Warn& warn);

}  // namespace lnet
