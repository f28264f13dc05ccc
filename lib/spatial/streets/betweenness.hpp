#pragma once

#include "network/regions.hpp"
#include "streets/links.hpp"

namespace lnet {

/// How many cheapest routes take each link, on an arbitrary scale: a stand-in for traffic.
struct Betweenness {
    std::vector<double> near;  ///< routes to the nearest few hundred junctions
    std::vector<double> far;   ///< and to the nearest few thousand
};

/// Brandes's (2001) count, from an even sample of the junctions, in time proportional to the
/// network. Routes that tie share their trip. There is a positive cost for each link. Regions
/// give the same bits as one run.
[[nodiscard]] Betweenness betweenness(const StreetLinks& links, std::span<const double> costs,
                                      const Regions& regions = {});

}  // namespace lnet
