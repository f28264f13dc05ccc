#pragma once

#include <span>
#include <vector>

#include "network/network.hpp"

// Sets of edges, and the second-order intensity between them (Eckardt and Mateu 2020, Tables 1 to
// 4).
namespace lnet {

using EdgeSet = std::vector<EdgeId>;

enum class Travel {
    any,      ///< along any edge, either way
    legal,    ///< along two-way edges, and one-way ones the right way
    one_way,  ///< along one-way edges only, the right way
};

/// The path of fewest edges and, of those, the shortest. Throws DataError if there is none.
[[nodiscard]] EdgeSet fewest_hops(const Network& network, std::span<const Direction> directions,
                                  VertexId from, VertexId to, Travel travel);

/// The one-way edges that lead to a vertex's ancestors or, downstream, from its descendants. As in
/// the paper, those that lead to the vertex itself (or from it) are not among them.
[[nodiscard]] EdgeSet lineage(const Network& network, std::span<const Direction> directions,
                              VertexId vertex, bool downstream);

struct SecondOrder {
    double intensity =
        missing;  ///< the mean of N(A) N(B), less each event's pair with itself, over |A| |B|
    double covariance =
        missing;  ///< that less the product of the two intensities; needs two replicates
};
/// `replicate` says which of `replicates` each event is in, or no_id.
[[nodiscard]] SecondOrder second_order(const Network& network, const EdgeSet& a, const EdgeSet& b,
                                       std::span<const Location> events,
                                       std::span<const std::uint32_t> replicate,
                                       std::size_t replicates);

/// From one pattern, pooled over all pairs of edges at each number of hops, from 0.
struct HopCurves {
    std::vector<double> k,
        expected;  ///< the K function up to that many hops, and its mean under CSR
    std::vector<double> intensity, covariance;
};
[[nodiscard]] HopCurves hop_curves(const Network& network, std::span<const Location> events,
                                   std::size_t hops);

}  // namespace lnet
