#pragma once

#include <span>
#include <string>
#include <vector>

#include "linkage/count_directions.hpp"
#include "linkage/counted_years.hpp"
#include "linkage/linked_layer.hpp"

namespace lnet {

struct CarriedValues {
    std::vector<double> of_edges;  ///< missing where no station reaches
    double farthest = 0.0;         ///< from a station to the near end of an edge that it reaches
    std::string street_column;     ///< of the stations, if one names their streets
    std::size_t under_other_names = 0;  ///< see StationPlaces
    ByYear by_year = {};                ///< of the edges, if the stations have years
};

/// Puts each station on a road, and gives every edge the value of the nearest station along its own
/// street. Stations on one edge count as one, with their mean, once opposite directions are added.
[[nodiscard]] CarriedValues carry_along_streets(const LinkRoads& roads, LinkedLayer& stations,
                                                std::span<const Point> points,
                                                const CovariateValues& values,
                                                CountDirections& directions);

}  // namespace lnet
