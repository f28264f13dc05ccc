#pragma once

#include <span>
#include <vector>

#include "network/network.hpp"

// Network intensity functions (Eckardt and Mateu 2020, section 2.3).
namespace lnet {

/// Calls take(edge, share) for an event: once or, on a vertex, for each edge that meets there.
template <typename Take>
void share_among_edges(const Network& network, Location event, const Take& take) {
    const VertexId vertex = network.vertex_at(event);
    if (vertex == no_id) return take(event.edge, 1.0);
    for (const Arc& arc : network.arcs(vertex))
        take(arc.edge(), 1.0 / as_double(network.degree(vertex)));
}

[[nodiscard]] std::vector<double> edge_counts(const Network& network,
                                              std::span<const Location> events);

/// Which of a vertex's edges count.
enum class EdgeKind { all, undirected, incoming, outgoing, directed };
enum class Averaging {
    mean,    ///< of the edges' intensities
    pooled,  ///< their count over their length
};

/// Each vertex's edges of that kind; a loop is there once.
[[nodiscard]] Groups<EdgeId> edges_at_vertices(const Network& network,
                                               std::span<const Direction> directions,
                                               EdgeKind kind);

/// Missing for no edges.
[[nodiscard]] double intensity_of(const Network& network, std::span<const EdgeId> edges,
                                  std::span<const double> counts, Averaging averaging);

/// The edges or vertices that have a value, numbered from 0.
struct Places {
    std::vector<std::uint32_t> rows;  ///< in the table of edges or vertices
    Groups<EdgeId> edges;             ///< whose events each place counts
};

/// Each place's intensity as a weighted sum of edge counts. It is indexed by edge, so that a
/// pattern costs time in proportion to its events.
class IntensityMap {
public:
    struct Term {
        std::uint32_t place;
        double weight;
    };

    IntensityMap(const Network& network, const Places& places, Averaging averaging);
    [[nodiscard]] std::span<const Term> operator[](EdgeId edge) const { return terms_[edge]; }

private:
    Groups<Term> terms_;
};

}  // namespace lnet
