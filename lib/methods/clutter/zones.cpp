#include <numeric>

#include "methods/clutter/clutter.hpp"
#include "methods/clutter/space_time.hpp"
#include "paths/bounded_search.hpp"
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

/// Fills in the events and the core of each zone, from `of_event`.
void add_events(std::span<const Location> events, const Clutter& clutter, FeatureZones& zones) {
    zones.events.assign(zones.length.size(), 0.0);
    zones.core.resize(zones.length.size());
    std::vector<double> least(zones.length.size(), infinity);
    for (std::size_t event = 0; event < events.size(); ++event) {
        if (std::isnan(zones.of_event[event])) continue;
        const auto zone = static_cast<std::size_t>(zones.of_event[event]);
        ++zones.events[zone];
        if (clutter.volume[event] >= least[zone]) continue;
        least[zone] = clutter.volume[event];
        zones.core[zone] = events[event];
    }
}

/// The road within a radius of any of some places, in order and each part once.
std::vector<Stretch> road_around(const Network& network, std::span<const Location> places,
                                 double radius, BoundedSearch& search) {
    std::vector<Stretch> road;
    std::size_t merged = 0;
    const auto merge = [&] {
        std::sort(road.begin(), road.end(), [](const Stretch& a, const Stretch& b) {
            return std::pair(a.edge, a.start) < std::pair(b.edge, b.start);
        });
        merged = 0;
        for (const Stretch piece : road) {
            if (merged == 0 || road[merged - 1].edge != piece.edge ||
                road[merged - 1].end + network.tolerance() < piece.start)
                road[merged++] = piece;
            road[merged - 1].end = std::max(road[merged - 1].end, piece.end);
        }
        road.resize(merged);
    };
    for (const Location place : places) {
        search.run(place, radius);
        for_each_ray(search, radius, [&](const Ray& ray) { road.push_back(ray.stretch()); });
        if (radius == 0.0) road.push_back({place.edge, place.offset, place.offset});
        if (road.size() > 100'000 + 2 * merged) merge();
    }
    merge();
    return road;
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
    for (const std::uint32_t site : sites.of_event)
        zones.of_event.push_back(of_site[site] == no_id ? missing : of_site[site]);
    add_events(events, clutter, zones);
    return ranked(zones);
}

FeatureZones feature_zones(const Network& network, std::span<const Location> events,
                           const Clutter& clutter, const TimeWindows& windows) {
    const Sites sites = find_sites(network, events);
    const Groups<std::uint32_t> members =
        joined_features(network, sites, windows, clutter.k, clutter.feature);
    std::vector<double> radii(members.size(), network.total_length());
    for (std::size_t zone = 0; zone < members.size(); ++zone) {
        for (const std::uint32_t event : members[zone])
            radii[zone] = std::min(radii[zone], clutter.radius[event]);
    }
    FeatureZones zones;
    zones.of_event.assign(events.size(), missing);
    if (radii.empty()) return zones;
    BoundedSearch search(network, std::max(network.typical_edge_length(), std::ranges::max(radii)));
    for (std::uint32_t zone = 0; zone < members.size(); ++zone) {
        std::vector<Location> places;
        for (const std::uint32_t event : members[zone]) {
            zones.of_event[event] = zone;
            places.push_back(events[event]);
        }
        zones.core.push_back(places.front());
        zones.length.push_back(0.0);
        for (const Stretch& stretch : road_around(network, places, radii[zone], search)) {
            zones.length.back() += stretch.length();
            zones.lines.add(stretch, zone, network.tolerance());
        }
    }
    add_events(events, clutter, zones);
    return ranked(zones);
}

}  // namespace lnet
