#pragma once

#include "streets/links.hpp"

namespace lnet {

/// Junctions as an engineer counts them. A ring is one, with the junctions at its entries. Others
/// are one where their radii overlap, closest first, as long as they stay within four radii of
/// each other: so a staggered pair or two dual carriageways are one, and a high street is not.
class Complexes {
public:
    /// There is a direction for each edge. The links must end at no breaks.
    Complexes(const StreetLinks& links, std::span<const Direction> directions,
              double junction_radius);

    /// They are in map order.
    [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(members_.size()); }
    [[nodiscard]] std::span<const VertexId> junctions(std::uint32_t complex) const {
        return members_[complex];
    }
    [[nodiscard]] bool is_ring(std::uint32_t complex) const { return is_ring_[complex]; }
    /// no_id unless the vertex is a junction.
    [[nodiscard]] std::uint32_t of_vertex(VertexId vertex) const { return of_vertex_[vertex]; }
    /// no_id unless the whole edge is inside one.
    [[nodiscard]] std::uint32_t of_edge(EdgeId edge) const { return of_edge_[edge]; }

private:
    Groups<VertexId> members_;
    std::vector<bool> is_ring_;
    std::vector<std::uint32_t> of_vertex_, of_edge_;
};

}  // namespace lnet
