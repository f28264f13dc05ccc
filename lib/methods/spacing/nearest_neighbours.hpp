#pragma once

#include <span>
#include <vector>

#include "metrics/dated_paths.hpp"

namespace lnet {

/// Each event's distance by road to the nearest other: zero in a stack, and missing for one that is
/// alone in its part of the network. Their mean, over that of random events, is the ratio of Clark
/// and Evans (1954), Ecology 35, 445-453. Compare spatstat's nndist.
[[nodiscard]] std::vector<double> nearest_neighbour_distances(const Network& network,
                                                              std::span<const Location> events,
                                                              EventDates dates = {});

}  // namespace lnet
