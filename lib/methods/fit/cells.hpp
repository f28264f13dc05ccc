#pragma once

#include "network/surface.hpp"

namespace lnet {

/// Where events are counted: lixels and then, if they have a mass of their own, junctions.
class Cells {
public:
    /// Throws DataError unless the lixels cover the network, which must outlive the cells.
    Cells(const Network& network, const std::vector<Stretch>& lixels, bool has_junctions);

    [[nodiscard]] std::size_t size() const { return lixels().size() + junctions_.size(); }
    [[nodiscard]] const Network& network() const { return network_; }
    [[nodiscard]] const std::vector<Stretch>& lixels() const { return index_.stretches(); }
    [[nodiscard]] const std::vector<VertexId>& junctions() const { return junctions_; }
    /// A lixel's length, or 1 for a junction.
    [[nodiscard]] double extent(std::size_t cell) const {
        return cell < lixels().size() ? lixels()[cell].length() : 1.0;
    }
    [[nodiscard]] Location middle(std::size_t cell) const;

    /// The lixel that holds a place, on its own edge.
    [[nodiscard]] std::uint32_t lixel_at(Location place) const;
    /// no_id unless the vertex is a cell.
    [[nodiscard]] std::uint32_t cell_of(VertexId vertex) const;

    /// Calls visit(cell, share). The lixels at a vertex that is no cell share its events equally.
    template <typename Visit>
    void for_each_share(Location event, const Visit& visit) const {
        const VertexId vertex = network_.vertex_at(event);
        if (vertex == no_id) return visit(lixel_at(event), 1.0);
        if (const std::uint32_t own = cell_of(vertex); own != no_id) return visit(own, 1.0);
        for (const Arc& arc : network_.arcs(vertex))
            visit(lixel_at({arc.edge(), arc.is_forward() ? 0.0 : arc.length}),
                  1.0 / static_cast<double>(network_.degree(vertex)));
    }
    [[nodiscard]] std::vector<double> counts(std::span<const Location> events) const;

    /// The network again, with a vertex in the middle of each lixel. Those come first.
    [[nodiscard]] Network graph() const;
    [[nodiscard]] VertexId vertex_in_graph(std::size_t cell) const {
        const std::size_t count = lixels().size();
        return static_cast<VertexId>(cell < count ? cell : count + junctions_[cell - count]);
    }

private:
    const Network& network_;
    Surface index_;
    std::vector<VertexId> junctions_;
};

}  // namespace lnet
