#include "support/networks.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

namespace lnet::test {

Network make_line(double length) { return {{{0, 0}, {length, 0}}, {{0, 1, length}}}; }

Network make_ring(double length) { return {{{0, 0}}, {{0, 0, length}}}; }

Network make_star(std::size_t arms, double length) {
    std::vector<Point> vertices{{0, 0}};
    std::vector<Edge> edges;
    for (VertexId arm = 1; arm <= arms; ++arm) {
        const double angle = 2.0 * std::numbers::pi * arm / as_double(arms);
        vertices.push_back({length * std::cos(angle), length * std::sin(angle)});
        edges.push_back({0, arm, length});
    }
    return {vertices, edges};
}

Network make_grid(std::size_t side, double spacing) {
    std::vector<Point> vertices;
    std::vector<Edge> edges;
    const auto width = static_cast<VertexId>(side);
    for (VertexId vertex = 0; vertex < width * width; ++vertex) {
        const VertexId row = vertex / width;
        vertices.push_back({spacing * (vertex % width), spacing * row});
        if (vertex % width > 0) edges.push_back({vertex - 1, vertex, spacing});
        if (row > 0) edges.push_back({vertex - width, vertex, spacing});
    }
    return {vertices, edges};
}

Pattern awkward_pattern(std::uint64_t seed, std::size_t events) {
    Rng rng(seed);
    const bool tied = seed % 2 == 0;
    std::vector<Point> vertices(4 + rng.below(9));
    for (Point& vertex : vertices) vertex = {rng.uniform(0, 10), rng.uniform(0, 10)};
    const auto any_vertex = [&] { return static_cast<VertexId>(rng.below(vertices.size())); };
    std::vector<Edge> edges(3 + rng.below(16));
    for (Edge& edge : edges) {
        edge = {any_vertex(), any_vertex(),
                tied ? 1.0 + as_double(rng.below(4)) : rng.uniform(1, 5)};
        if (rng.below(8) == 0) edge.length = 1.0 / 1024.0;
    }
    edges.push_back({edges[0].to, edges[0].from, 2.0});

    Pattern pattern{{vertices, edges}, {}};
    while (pattern.events.size() < events) {
        const auto edge = static_cast<EdgeId>(rng.below(edges.size()));
        const std::size_t kind = rng.below(6);
        const double share = kind == 0 ? as_double(rng.below(2))
                             : tied    ? as_double(rng.below(5)) / 4.0
                                       : rng.uniform();
        pattern.events.push_back(kind == 1 && !pattern.events.empty()
                                     ? pattern.events[rng.below(pattern.events.size())]
                                     : Location{edge, share * edges[edge].length});
    }
    return pattern;
}

Pattern redrawn(const Pattern& pattern, std::uint64_t seed) {
    Rng rng(seed, Purpose::design);
    std::vector<EdgeId> order(pattern.network.edge_count());
    std::iota(order.begin(), order.end(), 0U);
    rng.shuffle(order);

    std::vector<Point> vertices = pattern.network.vertices();
    std::vector<Edge> edges;
    std::vector<Location> events = pattern.events;
    for (const EdgeId old : order) {
        Edge edge = pattern.network.edge(old);
        const bool reversed = rng.below(2) == 0;
        const double cut = rng.below(3) == 0 ? edge.length / 4.0 : edge.length;
        if (reversed) std::swap(edge.from, edge.to);
        const auto first = static_cast<EdgeId>(edges.size());
        if (cut < edge.length) {
            const auto middle = static_cast<VertexId>(vertices.size());
            vertices.push_back(between(vertices[edge.from], vertices[edge.to], 0.25));
            edges.push_back({edge.from, middle, cut});
            edges.push_back({middle, edge.to, edge.length - cut});
        } else {
            edges.push_back(edge);
        }
        for (std::size_t event = 0; event < events.size(); ++event) {
            const Location at = pattern.events[event];
            if (at.edge != old) continue;
            const double offset = reversed ? edge.length - at.offset : at.offset;
            events[event] =
                offset > cut ? Location{first + 1, offset - cut} : Location{first, offset};
        }
    }
    return {{vertices, edges}, events};
}

}  // namespace lnet::test
