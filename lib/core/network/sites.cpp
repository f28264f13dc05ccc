#include "network/sites.hpp"

#include <algorithm>

namespace lnet {

Sites find_sites(const Network& network, std::span<const Location> events) {
    struct Placed {
        double offset;
        EdgeId edge;
        std::uint32_t event;
    };
    std::vector<Placed> placed;
    placed.reserve(events.size());
    for (std::uint32_t event = 0; event < events.size(); ++event) {
        const Location location = network.canonical(events[event]);
        placed.push_back({location.offset, location.edge, event});
    }
    std::sort(placed.begin(), placed.end(), [](const Placed& a, const Placed& b) {
        return Location{a.edge, a.offset} < Location{b.edge, b.offset};
    });

    const double tolerance = network.tolerance();
    Sites sites;
    sites.locations.reserve(events.size());
    sites.events.reserve(events.size());
    sites.of_event.resize(events.size());
    for (const Placed& next : placed) {
        if (sites.locations.empty() || sites.locations.back().edge != next.edge ||
            next.offset - sites.locations.back().offset > tolerance) {
            sites.locations.push_back({next.edge, next.offset});
            sites.events.push_back(0);
        }
        ++sites.events.back();
        sites.of_event[next.event] = static_cast<std::uint32_t>(sites.size() - 1);
    }
    return sites;
}

Heaping measure_heaping(const Network& network, std::span<const Location> events) {
    const Sites sites = find_sites(network, events);
    Heaping heaping;
    for (std::size_t site = 0; site < sites.size(); ++site) {
        const std::size_t count = sites.events[site];
        const VertexId vertex = network.vertex_at(sites.locations[site]);
        if (count > 1) heaping.coincident += count;
        if (vertex == no_id) continue;
        heaping.on_vertices += count;
        if (network.is_junction(vertex)) heaping.on_junctions += count;
    }
    return heaping;
}

}  // namespace lnet
