#include "network/network.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/disjoint_sets.hpp"
#include "base/error.hpp"

namespace lnet {
namespace {

void check_edges(const std::vector<Edge>& edges, std::size_t vertex_count) {
    if (edges.empty()) throw DataError("the network has no edges");
    for (std::size_t row = 0; row < edges.size(); ++row) {
        const Edge& edge = edges[row];
        if (std::max(edge.from, edge.to) >= vertex_count) {
            throw DataError("edges, row {}: vertex {} is out of range; there are {} vertices", row,
                            std::max(edge.from, edge.to), vertex_count);
        }
        if (!(edge.length >= 1e-100 && edge.length <= 1e100)) {
            throw DataError("edges, row {}: the length is {}, but must be a positive number", row,
                            edge.length);
        }
    }
}

double geometric_mean_length(const std::vector<Edge>& edges) {
    const std::size_t stride = 1 + edges.size() / 1000;
    double sum = 0.0;
    double count = 0.0;
    for (std::size_t row = 0; row < edges.size(); row += stride) {
        sum += std::log(edges[row].length);
        count += 1.0;
    }
    return std::exp(sum / count);
}

}  // namespace

Network::Network(std::vector<Point> vertices, std::vector<Edge> edges)
    : vertices_(std::move(vertices)), edges_(std::move(edges)), box_(bounding_box(vertices_)) {
    check_edges(edges_, vertices_.size());
    arcs_ = Groups<Arc>(vertices_.size(), [&](const auto& add) {
        for (EdgeId id = 0; id < edges_.size(); ++id) {
            const Edge& edge = edges_[id];
            add(edge.from, Arc{edge.to, forward_arc(id), edge.length});
            add(edge.to, Arc{edge.from, backward_arc(id), edge.length});
        }
    });
    long double total = 0.0L;
    magnitude_ = box_.magnitude();
    for (const Edge& edge : edges_) {
        total += edge.length;
        magnitude_ = std::max(magnitude_, edge.length);
    }
    total_length_ = static_cast<double>(total);
    typical_edge_length_ = geometric_mean_length(edges_);
}

std::vector<VertexId> Network::junctions() const {
    std::vector<VertexId> found;
    for (VertexId vertex = 0; vertex < vertex_count(); ++vertex) {
        if (is_junction(vertex)) found.push_back(vertex);
    }
    return found;
}

Location Network::location_of(VertexId vertex) const {
    const Arc& arc = arcs(vertex).front();
    return {arc.edge(), arc.is_forward() ? 0.0 : arc.length};
}

Location Network::canonical(Location location) const {
    const VertexId vertex = vertex_at(location);
    return vertex == no_id ? location : location_of(vertex);
}

std::uint32_t Components::longest() const {
    return static_cast<std::uint32_t>(std::max_element(length.begin(), length.end()) -
                                      length.begin());
}

Components find_components(const Network& network) {
    DisjointSets sets(network.vertex_count());
    for (const Edge& edge : network.edges()) sets.unite(edge.from, edge.to);

    Components components;
    components.of_edge.reserve(network.edge_count());
    std::vector<std::uint32_t> of_root(network.vertex_count(), no_id);
    for (const Edge& edge : network.edges()) {
        std::uint32_t& component = of_root[sets.find(edge.from)];
        if (component == no_id) {
            component = static_cast<std::uint32_t>(components.size());
            components.length.push_back(0.0);
        }
        components.of_edge.push_back(component);
        components.length[component] += edge.length;
    }
    return components;
}

}  // namespace lnet
