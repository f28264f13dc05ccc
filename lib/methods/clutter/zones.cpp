#include <numeric>

#include "methods/clutter/clutter.hpp"
#include "network/sites.hpp"
#include "paths/tiling.hpp"

namespace lnet {
namespace {

/// Renumbers the zones by falling number of events, then of length.
FeatureZones ranked(const FeatureZones& zones) {
    std::vector<std::uint32_t> order(zones.length.size());
    std::iota(order.begin(), order.end(), 0U);
    std::stable_sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) {
        return std::pair(zones.events[a], zones.length[a]) >
               std::pair(zones.events[b], zones.length[b]);
    });
    FeatureZones sorted = zones;
    std::vector<std::uint32_t> rank(order.size());
    for (std::uint32_t at = 0; at < order.size(); ++at) {
        rank[order[at]] = at;
        sorted.length[at] = zones.length[order[at]];
        sorted.events[at] = zones.events[order[at]];
        sorted.core[at] = zones.core[order[at]];
    }
    for (std::uint32_t& zone : sorted.lines.zone) zone = rank[zone];
    for (double& zone : sorted.of_event) {
        if (!std::isnan(zone)) zone = rank[static_cast<std::size_t>(zone)];
    }
    return sorted;
}

}  // namespace

FeatureZones feature_zones(const Network& network, std::span<const Location> events,
                           const Clutter& clutter) {
    const Sites sites = find_sites(network, events);
    std::vector<double> reach(sites.size() + 1,
                              -1.0);  // none for clutter, or for the tile with no event
    for (std::size_t event = 0; event < events.size(); ++event) {
        if (clutter.feature[event] == 1.0) reach[sites.of_event[event]] = clutter.radius[event];
    }
    std::vector<Stretch> covered;
    std::vector<std::uint32_t> owners;
    const Tiling tiling(network, sites.locations);
    for (Tiling::Piece piece : tiling.pieces()) {
        if (piece.ray.distance > reach[piece.tile]) continue;
        piece.ray.length = std::min(piece.ray.length, reach[piece.tile] - piece.ray.distance);
        covered.push_back(piece.ray.stretch());
        owners.push_back(piece.tile);
    }

    const std::vector<std::uint32_t> groups = connected_groups(network, covered);
    FeatureZones zones;
    std::vector<std::uint32_t> of_site(sites.size(), no_id);
    for (std::size_t at = 0; at < covered.size(); ++at) {
        if (groups[at] == zones.length.size()) zones.length.push_back(0.0);
        zones.length[groups[at]] += covered[at].length();
        zones.lines.add(covered[at], groups[at], network.tolerance());
        of_site[owners[at]] = groups[at];
    }
    zones.events.assign(zones.length.size(), 0.0);
    zones.core.resize(zones.length.size());
    std::vector<double> least(zones.length.size(), infinity);
    for (std::size_t event = 0; event < events.size(); ++event) {
        const std::uint32_t zone = of_site[sites.of_event[event]];
        zones.of_event.push_back(zone == no_id ? missing : zone);
        if (zone == no_id) continue;
        ++zones.events[zone];
        if (clutter.volume[event] >= least[zone]) continue;
        least[zone] = clutter.volume[event];
        zones.core[zone] = events[event];
    }
    return ranked(zones);
}

}  // namespace lnet
