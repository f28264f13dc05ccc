#pragma once

#include <span>
#include <vector>

#include "network/network.hpp"

namespace lnet {

/// A file of main roads often breaks its lines where the side roads that it lacks come in, and
/// accidents cluster there. Marks the vertices of degree 2 that lie clear of junctions, if a sign
/// test shows such clustering. Otherwise it marks none, so arbitrary breaks change nothing.
[[nodiscard]] std::vector<bool> telling_breaks(const Network& network,
                                               std::span<const Location> events,
                                               double junction_radius);

}  // namespace lnet
