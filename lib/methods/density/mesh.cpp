#include "methods/density/mesh.hpp"

#include <algorithm>
#include <cmath>

#include "paths/nearest_source.hpp"
#include "sparse/ordering.hpp"

namespace lnet::heat {
namespace {

constexpr double widest_cell = 0.75;  // bandwidths
constexpr double reach = 6.5;         // bandwidths; a Gaussian holds 8e-11 of its mass beyond

/// At three times a component's length its slowest mode is down to exp(-44): the density is flat.
/// Going further would only make the linear system singular.
std::vector<double> bandwidths_by_edge(const Network& network, double bandwidth) {
    const Components components = find_components(network);
    std::vector<double> bandwidths;
    bandwidths.reserve(network.edge_count());
    for (const std::uint32_t component : components.of_edge) {
        bandwidths.push_back(std::min(bandwidth, 3.0 * components.length[component]));
    }
    return bandwidths;
}

}  // namespace

Mesh::Mesh(const Network& network, std::span<const Location> events, double bandwidth)
    : network_(&network), bandwidth_(bandwidths_by_edge(network, bandwidth)) {
    const double radius = reach * bandwidth;
    const std::vector<double> to_event = nearest_source(network, events, radius).distance;
    std::vector<Location> sorted(events.begin(), events.end());
    std::sort(sorted.begin(), sorted.end());

    std::vector<std::uint32_t> nodes(network.vertex_count(), no_id);
    std::vector<OffsetRange> reached;
    auto event = sorted.begin();
    for (EdgeId id = 0; id < network.edge_count(); ++id) {
        const Edge& edge = network.edge(id);
        reached.clear();
        if (to_event[edge.from] < radius) reached.push_back({0.0, radius - to_event[edge.from]});
        for (; event != sorted.end() && event->edge == id; ++event) {
            reached.push_back({event->offset - radius, event->offset + radius});
        }
        if (to_event[edge.to] < radius) {
            reached.push_back({edge.length - (radius - to_event[edge.to]), edge.length});
        }
        mesh_edge(id, reached, nodes);
        first_cell_.push_back(static_cast<std::uint32_t>(cells_.size()));
    }
    number_for_elimination();
}

void Mesh::number_for_elimination() {
    std::vector<Coupling> couplings;
    couplings.reserve(cells_.size());
    for (const Cell& cell : cells_) couplings.push_back({cell.start_node, cell.end_node});
    const std::vector<std::uint32_t> rank = minimum_degree_ranks(node_count_, couplings);
    for (Cell& cell : cells_) {
        cell.start_node = rank[cell.start_node];
        cell.end_node = rank[cell.end_node];
    }
}

double Mesh::cells_on(EdgeId edge) const {
    return std::ceil(network_->edge(edge).length / (widest_cell * bandwidth_[edge]));
}

double Mesh::position(Location location) const {
    return location.offset / network_->edge(location.edge).length * cells_on(location.edge);
}

void Mesh::mesh_edge(EdgeId id, std::span<const OffsetRange> reached,
                     std::vector<std::uint32_t>& nodes) {
    if (reached.empty()) return;
    const Edge& edge = network_->edge(id);
    const double count = cells_on(id);
    const double width = edge.length / count / bandwidth_[id];
    const auto node_of = [&](VertexId vertex) {
        if (nodes[vertex] == no_id) nodes[vertex] = node_count_++;
        return nodes[vertex];
    };

    double meshed = 0.0;
    for (const OffsetRange& span : reached) {
        double rank = std::max(meshed, std::floor(span.start / edge.length * count));
        const double end = std::min(count, std::ceil(span.end / edge.length * count));
        while (rank < end) {
            const std::uint32_t start_node = rank == 0.0      ? node_of(edge.from)
                                             : rank == meshed ? cells_.back().end_node
                                                              : node_count_++;
            const std::uint32_t end_node = rank + 1.0 == count ? node_of(edge.to) : node_count_++;
            cells_.push_back({start_node, end_node, width, rank});
            rank += 1.0;
            meshed = rank;
        }
    }
}

std::size_t Mesh::cell_from(EdgeId edge, double position) const {
    const Cell* const found =
        std::partition_point(cells_.data() + first_cell_[edge], cells_.data() + cells_end(edge),
                             [&](const Cell& cell) { return cell.rank + 1.0 < position; });
    return static_cast<std::size_t>(found - cells_.data());
}

}  // namespace lnet::heat
