#include "paths/nearest_source.hpp"

#include <queue>

namespace lnet {
namespace {

struct QueueEntry {
    double distance;
    VertexId vertex;
    std::uint32_t source;

    friend bool operator<(const QueueEntry& a, const QueueEntry& b) {
        return a.distance > b.distance;
    }
};

}  // namespace

NearestSource nearest_source(const Network& network, std::span<const Location> sources,
                             double radius) {
    NearestSource nearest{std::vector<double>(network.vertex_count(), infinity),
                          std::vector<std::uint32_t>(network.vertex_count(), no_id)};
    const double tolerance = network.tolerance();
    std::priority_queue<QueueEntry> queue;
    const auto offer = [&](VertexId vertex, double distance, std::uint32_t source) {
        const double lead = nearest.distance[vertex] - distance;
        // Distances that differ by rounding alone are a tie, which the lower number wins.
        const bool wins = source < nearest.source[vertex]    ? lead >= -tolerance
                          : source == nearest.source[vertex] ? lead > 0.0
                                                             : lead > tolerance;
        if (!wins || distance > radius) return;
        nearest.distance[vertex] = distance;
        nearest.source[vertex] = source;
        queue.push({distance, vertex, source});
    };

    for (std::uint32_t source = 0; source < sources.size(); ++source) {
        const Edge& edge = network.edge(sources[source].edge);
        offer(edge.from, sources[source].offset, source);
        offer(edge.to, edge.length - sources[source].offset, source);
    }
    while (!queue.empty()) {
        const QueueEntry entry = queue.top();
        queue.pop();
        if (entry.distance != nearest.distance[entry.vertex] ||
            entry.source != nearest.source[entry.vertex]) {
            continue;
        }
        for (const Arc& arc : network.arcs(entry.vertex)) {
            offer(arc.head, entry.distance + arc.length, entry.source);
        }
    }
    return nearest;
}

}  // namespace lnet
