#pragma once

#include <cassert>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "base/groups.hpp"
#include "network/point.hpp"

namespace lnet {

using VertexId = std::uint32_t;
using EdgeId = std::uint32_t;
/// No vertex, edge or other numbered thing.
inline constexpr std::uint32_t no_id = std::numeric_limits<std::uint32_t>::max();

struct Edge {
    VertexId from = 0;
    VertexId to = 0;
    double length = 0.0;
};

/// A place on a network.
struct Location {
    EdgeId edge = 0;
    double offset = 0.0;  ///< from the edge's `from` vertex

    friend bool operator==(Location a, Location b) {
        return a.edge == b.edge && a.offset == b.offset;
    }
    friend bool operator<(Location a, Location b) {
        return a.edge < b.edge || (a.edge == b.edge && a.offset < b.offset);
    }
};

/// An edge as seen from one of its ends.
struct Arc {
    VertexId head = 0;     ///< where it leads
    std::uint32_t id = 0;  ///< twice the edge, plus one if it runs from `to` to `from`
    double length = 0.0;

    [[nodiscard]] EdgeId edge() const { return id / 2; }
    [[nodiscard]] bool is_forward() const { return id % 2 == 0; }
};

[[nodiscard]] inline std::uint32_t forward_arc(EdgeId edge) { return 2 * edge; }
[[nodiscard]] inline std::uint32_t backward_arc(EdgeId edge) { return 2 * edge + 1; }

/// Which ways traffic may go along a line, as two bits.
enum class Direction : std::uint8_t { forward = 1, backward = 2, both = 3 };

[[nodiscard]] inline bool allows(Direction direction, bool forward) {
    return direction != (forward ? Direction::backward : Direction::forward);
}

/// An undirected graph with lengths. Loops, parallel edges and separate parts are all allowed.
class Network {
public:
    /// Throws DataError if there is no edge, or one has an unknown vertex or no positive length.
    Network(std::vector<Point> vertices, std::vector<Edge> edges);

    [[nodiscard]] std::size_t vertex_count() const { return vertices_.size(); }
    [[nodiscard]] std::size_t edge_count() const { return edges_.size(); }
    [[nodiscard]] const std::vector<Point>& vertices() const { return vertices_; }
    [[nodiscard]] const std::vector<Edge>& edges() const { return edges_; }
    [[nodiscard]] const Edge& edge(EdgeId id) const {
        assert(id < edges_.size());
        return edges_[id];
    }

    /// The arcs that leave a vertex; a loop gives two.
    [[nodiscard]] std::span<const Arc> arcs(VertexId vertex) const {
        assert(vertex < vertices_.size());
        return arcs_[vertex];
    }
    [[nodiscard]] std::size_t degree(VertexId vertex) const { return arcs(vertex).size(); }
    [[nodiscard]] bool is_junction(VertexId vertex) const { return degree(vertex) >= 3; }
    [[nodiscard]] std::vector<VertexId> junctions() const;

    [[nodiscard]] double total_length() const { return total_length_; }
    /// The geometric mean of a sample of edge lengths.
    [[nodiscard]] double typical_edge_length() const { return typical_edge_length_; }
    [[nodiscard]] const Box& box() const { return box_; }

    /// Distances up to `radius` that differ by no more than this are the same distance: the
    /// lengths came from coordinates, and carry their rounding.
    [[nodiscard]] double tolerance(double radius = 0.0) const {
        return 32.0 * std::numeric_limits<double>::epsilon() *
               std::max(magnitude_, std::min(radius, total_length_));
    }

    /// The vertex on which a location lies, or no_id.
    [[nodiscard]] VertexId vertex_at(Location location) const {
        const Edge& on = edge(location.edge);
        assert(location.offset >= -tolerance(on.length) &&
               location.offset <= on.length + tolerance(on.length));
        const double to_end = on.length - location.offset;
        if (std::min(location.offset, to_end) > tolerance()) return no_id;
        return location.offset <= to_end ? on.from : on.to;
    }
    /// How far a location is along its edge from `from`, and from `to`; exactly zero on a vertex.
    [[nodiscard]] std::pair<double, double> to_ends(Location location) const {
        const double length = edges_[location.edge].length;
        const double offset = vertex_at(location) == no_id                  ? location.offset
                              : location.offset <= length - location.offset ? 0.0
                                                                            : length;
        return {offset, length - offset};
    }
    /// The one location that stands for a vertex with at least one edge.
    [[nodiscard]] Location location_of(VertexId vertex) const;
    /// The canonical form of a location: a vertex gets the same one, whichever edge named it.
    [[nodiscard]] Location canonical(Location location) const;

private:
    std::vector<Point> vertices_;
    std::vector<Edge> edges_;
    Groups<Arc> arcs_;
    Box box_;
    double total_length_ = 0.0;
    double typical_edge_length_ = 0.0;
    double magnitude_ = 0.0;
};

/// The connected parts of a network, numbered in order of their first edges.
struct Components {
    std::vector<std::uint32_t> of_edge;
    std::vector<double> length;

    [[nodiscard]] std::size_t size() const { return length.size(); }
    [[nodiscard]] std::uint32_t longest() const;
};

[[nodiscard]] Components find_components(const Network& network);

}  // namespace lnet
