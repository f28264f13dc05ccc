#pragma once

#include <span>
#include <vector>

#include "network/network.hpp"

namespace lnet {

/// A file of main roads often breaks its lines where side roads, which it lacks, come in. Accidents
/// then heap on the breaks. These are the vertices of degree 2 that lie clear of junctions, by
/// vertex, if a sign test leaves no doubt that events do heap on them; otherwise there are none, so
/// that where a file happens to break its lines changes nothing.
[[nodiscard]] std::vector<bool> telling_breaks(const Network& network,
                                               std::span<const Location> events,
                                               double junction_radius);

}  // namespace lnet
