#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "network/network.hpp"

// With G the inverse of the grounded Laplacian, the resistance between vertices u and v is
// G(u, u) + G(v, v) - 2 G(u, v). Along an edge it is a parabola, whose curvature is the same from
// everywhere (Anderes, Møller and Rasmussen 2020).
namespace lnet {

/// A network's Laplacian as L D L', laid out along its elimination tree: each vertex is a node,
/// and is followed by those eliminated into it.
struct ResistanceTree {
    explicit ResistanceTree(const Network& network);

    struct TreeNode {
        double pivot = 0.0;        ///< its reciprocal
        double own = 0.0;          ///< G(v, v)
        double least_own = 0.0;    ///< in its subtree and among its rows
        std::size_t rows = 0;      ///< where they begin
        std::uint32_t edges = 0;   ///< where those to its rows begin
        std::uint32_t end = 0;     ///< of its subtree
        std::uint32_t parent = 0;  ///< no_id for the root of a component
    };
    struct TreeEdge {
        double length, curvature;
        std::uint32_t from, to;  ///< nodes
        EdgeId id;
    };

    std::vector<TreeNode> nodes;      ///< and one more, where the last one's rows and edges end
    std::vector<std::uint32_t> rows;  ///< of L: ancestors
    std::vector<double> factors;
    std::vector<TreeEdge> tree_edges;
    std::vector<std::uint32_t> tree_edge_of;
    double tolerance = 0.0;
};

/// The resistances from a few sources, solved together, and only as far as a radius.
class ResistanceFields {
public:
    static constexpr std::size_t most = 8;
    using Lanes = std::array<double, most>;
    struct NearEdge {
        double at_from, at_to;  ///< the resistances to its ends
        std::uint32_t tree_edge;
    };

    explicit ResistanceFields(const ResistanceTree& tree);

    void solve(std::span<const Location> sources, double radius);
    /// The lane in which a source has been solved as far as the radius, or `most` if there is none.
    [[nodiscard]] std::size_t lane_of(Location source, double radius) const;
    /// The source's edge, and the edges of its component that have an end within the radius.
    [[nodiscard]] std::span<const NearEdge> near_edges(std::size_t lane) const {
        return near_[lane];
    }

private:
    void sweep_up();
    void sweep_down(std::uint32_t root);
    void note_roads(std::uint32_t node);
    void note_road(std::size_t lane, std::uint32_t tree_edge);

    const ResistanceTree& tree_;
    std::vector<Location> sources_;
    double radius_ = 0.0;
    std::vector<Lanes> values_;  // G times each source, where it has been solved
    Lanes own_{};
    std::vector<std::uint32_t> climbed_;  // the nodes between the sources and their roots
    // A bit for each lane: whether it climbed through the node, and whether the node is near it.
    std::vector<std::uint8_t> lanes_through_, lanes_near_;
    std::array<std::uint32_t, most> own_edges_{};
    std::array<std::vector<NearEdge>, most> near_;
};

}  // namespace lnet
