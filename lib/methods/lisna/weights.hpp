#pragma once

#include <span>
#include <vector>

#include "network/network.hpp"

namespace lnet {

inline constexpr std::size_t max_links = 200'000'000;

using Links = Groups<std::uint32_t>;

/// Vertices that an edge joins, or edges that share a vertex. No place is its own neighbour.
[[nodiscard]] Links adjacent_vertices(const Network& network);
[[nodiscard]] Links adjacent_edges(const Network& network);

/// For each order from 1, the places exactly that many steps apart or, if cumulative, at most.
/// Only the places in `rows` are linked, numbered as there; steps may pass through the others.
/// Throws DataError beyond max_links.
[[nodiscard]] std::vector<Links> links_by_order(const Links& adjacent,
                                                std::span<const std::uint32_t> rows,
                                                std::size_t orders, bool cumulative);

enum class WeightStyle { binary, row };

/// Symmetric links, each weighing 1 or, in the row style, 1 over the first place's number of them.
struct Weights {
    Weights(Links neighbours, WeightStyle style);

    [[nodiscard]] std::size_t size() const { return links.size(); }

    Links links;
    std::vector<double> weight;           ///< of each link from a place
    std::vector<double> margin;           ///< a place's row sum and column sum together
    double s0 = 0.0, s1 = 0.0, s2 = 0.0;  ///< as in Cliff and Ord (1981)
    std::size_t isolated = 0;
};

}  // namespace lnet
