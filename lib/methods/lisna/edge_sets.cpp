#include "methods/lisna/edge_sets.hpp"

#include <numeric>

#include "base/column.hpp"
#include "base/error.hpp"
#include "methods/lisna/intensity.hpp"
#include "methods/lisna/weights.hpp"

namespace lnet {

EdgeSet fewest_hops(const Network& network, std::span<const Direction> directions, VertexId from,
                    VertexId to, Travel travel) {
    struct PathLabel {
        std::size_t hops = no_row;
        double length = infinity;
        EdgeId edge = no_id;
        VertexId previous = no_id;
    };
    std::vector<PathLabel> best(network.vertex_count());
    best[from] = {0, 0.0, no_id, no_id};
    std::vector<VertexId> queue{from};
    for (std::size_t at = 0; at < queue.size(); ++at) {
        const PathLabel here = best[queue[at]];
        for (const Arc& arc : network.arcs(queue[at])) {
            const Direction direction = directions[arc.edge()];
            if (travel != Travel::any && !allows(direction, arc.is_forward())) continue;
            if (travel == Travel::one_way && direction == Direction::both) continue;
            PathLabel& there = best[arc.head];
            if (std::pair(here.hops + 1, here.length + arc.length) >=
                std::pair(there.hops, there.length))
                continue;
            if (there.hops == no_row) queue.push_back(arc.head);
            there = {here.hops + 1, here.length + arc.length, arc.edge(), queue[at]};
        }
    }
    if (best[to].hops == no_row)
        throw DataError("no such path leads from vertex {} to vertex {}", from, to);
    EdgeSet path;
    for (VertexId vertex = to; vertex != from; vertex = best[vertex].previous)
        path.push_back(best[vertex].edge);
    return path;
}

EdgeSet lineage(const Network& network, std::span<const Direction> directions, VertexId vertex,
                bool downstream) {
    std::vector<bool> seen(network.vertex_count(), false);
    seen[vertex] = true;
    std::vector<VertexId> queue{vertex};
    EdgeSet edges;
    for (std::size_t at = 0; at < queue.size(); ++at) {
        for (const Arc& arc : network.arcs(queue[at])) {
            const Direction direction = directions[arc.edge()];
            if (direction == Direction::both || allows(direction, arc.is_forward()) != downstream)
                continue;
            if (at > 0) edges.push_back(arc.edge());
            if (!seen[arc.head]) queue.push_back(arc.head);
            seen[arc.head] = true;
        }
    }
    return edges;
}

SecondOrder second_order(const Network& network, const EdgeSet& a, const EdgeSet& b,
                         std::span<const Location> events, std::span<const std::uint32_t> replicate,
                         std::size_t replicates) {
    std::vector<Point> membership(network.edge_count());
    Point length;
    for (const EdgeId edge : a) length.x += (membership[edge].x = 1.0) * network.edge(edge).length;
    for (const EdgeId edge : b) length.y += (membership[edge].y = 1.0) * network.edge(edge).length;
    std::vector<Point> counts(replicates);
    double pairs = 0.0;
    for (std::size_t event = 0; event < events.size(); ++event) {
        if (replicate[event] == no_id) continue;
        Point own;
        share_among_edges(network, events[event], [&](EdgeId edge, double share) {
            own = {own.x + share * membership[edge].x, own.y + share * membership[edge].y};
        });
        Point& earlier = counts[replicate[event]];
        pairs += own.x * earlier.y + own.y * earlier.x;
        earlier = {earlier.x + own.x, earlier.y + own.y};
    }
    Point total;
    for (const Point count : counts) total = {total.x + count.x, total.y + count.y};
    const double scale = as_double(replicates) * length.x * length.y;
    return {pairs / scale,
            replicates > 1 ? (pairs - total.x * total.y / as_double(replicates)) / scale : missing};
}

HopCurves hop_curves(const Network& network, std::span<const Location> events, std::size_t hops) {
    const std::vector<double> counts = edge_counts(network, events);
    std::vector<double> pairs(hops + 2, 0.0);
    std::vector<double> lengths(hops + 1, 0.0);
    // An event on a vertex is paired with itself on one edge, and between edges one hop apart.
    for (const Location event : events) {
        double same_edge = 0.0;
        share_among_edges(network, event, [&](EdgeId edge, double share) {
            share_among_edges(network, event, [&](EdgeId other, double part) {
                same_edge += edge == other ? share * part : 0.0;
            });
        });
        pairs[0] -= same_edge;
        pairs[1] -= 1.0 - same_edge;
    }
    std::vector<std::uint32_t> rows(network.edge_count());
    std::iota(rows.begin(), rows.end(), 0U);
    const std::vector<Links> links = links_by_order(adjacent_edges(network), rows, hops, false);
    for (const EdgeId edge : rows) {
        for (std::size_t hop = 0; hop <= hops; ++hop) {
            for (const EdgeId other :
                 hop == 0 ? std::span<const EdgeId>(&edge, 1) : links[hop - 1][edge]) {
                pairs[hop] += counts[edge] * counts[other];
                lengths[hop] += network.edge(edge).length * network.edge(other).length;
            }
        }
    }
    const double n = as_double(events.size());
    const double total = network.total_length();
    HopCurves curves;
    for (std::size_t hop = 0; hop <= hops; ++hop) {
        curves.k.push_back((hop == 0 ? 0.0 : curves.k.back()) +
                           pairs[hop] * total / (n * (n - 1.0)));
        curves.expected.push_back((hop == 0 ? 0.0 : curves.expected.back()) + lengths[hop] / total);
        curves.intensity.push_back(pairs[hop] / lengths[hop]);
        curves.covariance.push_back(curves.intensity.back() - n * (n - 1.0) / (total * total));
    }
    return curves;
}

}  // namespace lnet
