#pragma once

#include <array>

#include "methods/hotspots/layout.hpp"
#include "network/surface.hpp"

namespace lnet {

/// What is known of each edge. Either list may be empty.
struct RoadFacts {
    std::vector<double> traffic;  ///< positive
    std::vector<std::uint32_t> road_class;
    const Surface* intensity = nullptr;  ///< takes the place of length
};

/// The safety performance functions of the Highway Safety Manual (AASHTO 2010), one for junctions
/// and one for sections, fitted to the network's own events.
struct Baseline {
    struct Kind {
        double events = 0.0;
        double overdispersion = 0.0;  ///< a site's count has variance m + overdispersion m^2
        double traffic_power = missing;
    };

    std::vector<double> expected;  ///< in each cell
    std::array<Kind, 2> kinds;     ///< junctions, then sections
};

[[nodiscard]] Baseline fit_baseline(const Layout& layout, const RoadFacts& facts,
                                    std::span<const double> counts);

}  // namespace lnet
