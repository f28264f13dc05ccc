#pragma once

#include <cstdint>
#include <vector>

#include "assemble/request.hpp"
#include "document/record.hpp"
#include "gis/layer.hpp"
#include "ingest/road_lines.hpp"

namespace lnet {

/// The lines of a layer that are to become roads.
struct RoadFeatures {
    RoadLines roads;
    Table attributes;                    ///< a row per feature that passed the filter
    std::vector<std::uint32_t> numbers;  ///< the same: where each is in its file
    bool is_directed = false;

    [[nodiscard]] std::uint32_t number_of_line(std::size_t line) const {
        return numbers[roads.origins[line].feature];
    }
};

/// Applies --roads-where, --oneway, --level and --end-levels, and counts what is left out.
[[nodiscard]] RoadFeatures select_roads(const gis::Layer& layer, const RoadRequest& request,
                                        Record& summary, const Warn& warn);

}  // namespace lnet
