#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "network/network.hpp"

namespace lnet {

/// The distinct places that events occupy. Working on these keeps a stack of thousands of
/// events on one spot from costing millions of pairs.
struct Sites {
    std::vector<Location> locations;      ///< canonical, in order of edge and offset
    std::vector<std::uint32_t> events;    ///< how many events each site holds
    std::vector<std::uint32_t> of_event;  ///< each event's site

    [[nodiscard]] std::size_t size() const { return locations.size(); }
    /// The events of each site, in order.
    [[nodiscard]] Groups<std::uint32_t> members() const {
        return {size(), [&](const auto& add) {
                    for (std::uint32_t event = 0; event < of_event.size(); ++event)
                        add(of_event[event], event);
                }};
    }
};

[[nodiscard]] Sites find_sites(const Network& network, std::span<const Location> events);

/// Counts of events on junctions and on each other, which betray a geocoder.
struct Heaping {
    std::size_t on_junctions = 0;
    std::size_t on_vertices = 0;
    std::size_t coincident = 0;  ///< events that share their place with another
};

[[nodiscard]] Heaping measure_heaping(const Network& network, std::span<const Location> events);

}  // namespace lnet
