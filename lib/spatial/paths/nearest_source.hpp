#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "network/network.hpp"

namespace lnet {

/// For each vertex, the nearest of some locations.
struct NearestSource {
    std::vector<double> distance;       ///< infinite where none is within the radius
    std::vector<std::uint32_t> source;  ///< the lowest-numbered of the nearest, or no_id
};

/// One search from all the sources at once (Dijkstra 1959; Erwig 2000).
[[nodiscard]] NearestSource nearest_source(const Network& network,
                                           std::span<const Location> sources,
                                           double radius = infinity);

}  // namespace lnet
