#include "methods/lisna/intensity.hpp"

namespace lnet {
namespace {

bool is_of_kind(Direction direction, bool leaves_forward, bool is_loop, EdgeKind kind) {
    if (kind == EdgeKind::all) return true;
    if (direction == Direction::both || kind == EdgeKind::undirected)
        return direction == Direction::both && kind == EdgeKind::undirected;
    return kind == EdgeKind::directed || is_loop ||
           allows(direction, leaves_forward) == (kind == EdgeKind::outgoing);
}

/// What an edge's count is divided by.
double divisor_in(const Network& network, std::span<const EdgeId> edges, EdgeId edge, double length,
                  Averaging averaging) {
    return averaging == Averaging::pooled ? length
                                          : as_double(edges.size()) * network.edge(edge).length;
}

double length_of(const Network& network, std::span<const EdgeId> edges) {
    double length = 0.0;
    for (const EdgeId edge : edges) length += network.edge(edge).length;
    return length;
}

}  // namespace

std::vector<double> edge_counts(const Network& network, std::span<const Location> events) {
    std::vector<double> counts(network.edge_count(), 0.0);
    for (const Location event : events)
        share_among_edges(network, event,
                          [&](EdgeId edge, double share) { counts[edge] += share; });
    return counts;
}

Groups<EdgeId> edges_at_vertices(const Network& network, std::span<const Direction> directions,
                                 EdgeKind kind) {
    return {network.vertex_count(), [&](const auto& add) {
                for (EdgeId id = 0; id < network.edge_count(); ++id) {
                    const Edge& edge = network.edge(id);
                    const bool is_loop = edge.from == edge.to;
                    if (is_of_kind(directions[id], true, is_loop, kind)) add(edge.from, id);
                    if (!is_loop && is_of_kind(directions[id], false, false, kind))
                        add(edge.to, id);
                }
            }};
}

double intensity_of(const Network& network, std::span<const EdgeId> edges,
                    std::span<const double> counts, Averaging averaging) {
    const double length = length_of(network, edges);
    double sum = edges.empty() ? missing : 0.0;
    for (const EdgeId edge : edges)
        sum += counts[edge] / divisor_in(network, edges, edge, length, averaging);
    return sum;
}

IntensityMap::IntensityMap(const Network& network, const Places& places, Averaging averaging)
    : terms_(network.edge_count(), [&](const auto& add) {
          for (std::uint32_t place = 0; place < places.rows.size(); ++place) {
              const std::span<const EdgeId> edges = places.edges[place];
              const double length = length_of(network, edges);
              for (const EdgeId edge : edges)
                  add(edge, Term{place, 1.0 / divisor_in(network, edges, edge, length, averaging)});
          }
      }) {}

}  // namespace lnet
