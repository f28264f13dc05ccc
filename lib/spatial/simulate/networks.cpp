#include "simulate/networks.hpp"

#include <fmt/core.h>

#include <cmath>

namespace lnet {
namespace {

/// The first `count` edges of a lattice, row by row, with each vertex moved by up to `jitter` of
/// the spacing.
Network lattice(std::size_t side, std::size_t count, double spacing, double jitter, Rng& rng) {
    std::vector<Point> vertices;
    std::vector<Edge> edges;
    const auto link = [&](std::size_t from) {
        if (edges.size() == count) return;
        edges.push_back({static_cast<VertexId>(from), static_cast<VertexId>(vertices.size() - 1),
                         distance(vertices[from], vertices.back())});
    };
    for (std::size_t vertex = 0; edges.size() < count; ++vertex) {
        const std::size_t row = vertex / side;
        vertices.push_back({spacing * (as_double(vertex % side) + rng.uniform(-jitter, jitter)),
                            spacing * (as_double(row) + rng.uniform(-jitter, jitter))});
        if (vertex % side > 0) link(vertex - 1);
        if (row > 0) link(vertex - side);
    }
    return {std::move(vertices), std::move(edges)};
}

std::size_t side_for(double vertices) {
    return std::max<std::size_t>(2, static_cast<std::size_t>(std::ceil(std::sqrt(vertices))));
}

}  // namespace

Network grid_network(std::size_t side, double spacing) {
    Rng unused(0);
    return lattice(side, 2 * side * (side - 1), spacing, 0.0, unused);
}

Network random_tree(std::size_t edges, double spacing, Rng& rng) {
    const std::size_t side = side_for(as_double(edges + 1));
    const Network all = lattice(side, 2 * side * (side - 1), spacing, 0.35, rng);
    std::vector<VertexId> number(all.vertex_count(), no_id);
    std::vector<Point> vertices;
    std::vector<Edge> tree;
    std::vector<Edge> frontier;  // from a vertex of the tree to one of the lattice
    const auto grow_to = [&](VertexId vertex) {
        number[vertex] = static_cast<VertexId>(vertices.size());
        vertices.push_back(all.vertices()[vertex]);
        for (const Arc& arc : all.arcs(vertex))
            frontier.push_back({number[vertex], arc.head, arc.length});
    };
    grow_to(static_cast<VertexId>(side / 2 * (side + 1)));
    while (tree.size() < edges) {
        std::swap(frontier[rng.below(frontier.size())], frontier.back());
        const Edge next = frontier.back();
        frontier.pop_back();
        if (number[next.to] != no_id) continue;
        grow_to(next.to);
        tree.push_back({next.from, number[next.to], next.length});
    }
    return {std::move(vertices), std::move(tree)};
}

City synthetic_city(std::size_t edges, double spacing, Rng& rng) {
    const std::size_t side = side_for(as_double(edges) / 2.0);
    City city{lattice(side, edges, spacing, 0.2, rng), {}};
    Column names(Column::Kind::text);
    Column classes(Column::Kind::text);
    Column traffic;
    for (const Edge& edge : city.network.edges()) {
        const bool runs_east = edge.to == edge.from + 1;
        const std::size_t street = 1 + (runs_east ? edge.from / side : edge.from % side);
        const std::size_t rank = street % 16 == 0 ? 2 : street % 4 == 0 ? 1 : 0;
        names.push_text(fmt::format("{} {}", runs_east ? "Street" : "Avenue", street));
        classes.push_text(std::array{"local", "collector", "arterial"}[rank]);
        traffic.push_number(
            std::round(std::array{600.0, 4000.0, 16000.0}[rank] * std::exp(0.3 * rng.normal())));
    }
    city.attributes.set("name", std::move(names));
    city.attributes.set("class", std::move(classes));
    city.attributes.set("aadt", std::move(traffic));
    return city;
}

}  // namespace lnet
