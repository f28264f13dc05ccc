#pragma once

#include "streets/strokes.hpp"

namespace lnet {

/// The roads, cut up for counting accidents. A unit is a node with the road nearest to it, or a
/// piece of the rest of a link. A node is a junction, or a break (see telling_breaks), which
/// reaches half as far. A piece is a few cells, each a quarter of the window or a little less; a
/// node is one cell. Junctions come first and then breaks, among units and among cells, and the
/// whole order follows the map and not the file.
class Units {
public:
    static constexpr std::uint32_t cells_per_window = 4;
    static constexpr std::size_t junctions = 0, breaks = 1, pieces = 2, kinds = 3;

    /// Pieces are as long as the window, but on the long links of a vast network they are longer.
    /// The strokes must outlive it. Throws DataError if the window makes too many cells.
    Units(const Strokes& strokes, double junction_radius, double window);

    [[nodiscard]] const Strokes& strokes() const { return strokes_; }
    [[nodiscard]] const StreetLinks& links() const { return strokes_.links(); }
    [[nodiscard]] const Network& network() const { return links().network(); }
    [[nodiscard]] double junction_radius() const { return radius_; }
    [[nodiscard]] double window() const { return window_; }

    [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(lengths_.size()); }
    [[nodiscard]] std::uint32_t cell_count() const { return first_cell_.back(); }
    [[nodiscard]] std::uint32_t junction_count() const { return junction_count_; }
    [[nodiscard]] std::uint32_t node_count() const {
        return static_cast<std::uint32_t>(nodes_.size());
    }
    /// For a unit or a cell alike.
    [[nodiscard]] bool is_junction(std::uint32_t number) const { return number < junction_count_; }
    [[nodiscard]] bool is_node(std::uint32_t number) const { return number < nodes_.size(); }
    [[nodiscard]] std::size_t kind_of(std::uint32_t number) const {
        return is_junction(number) ? junctions : is_node(number) ? breaks : pieces;
    }
    [[nodiscard]] Run of_kind(std::size_t kind) const {
        return kind == junctions ? Run{0, junction_count_}
               : kind == breaks  ? Run{junction_count_, node_count()}
                                 : Run{node_count(), size()};
    }

    [[nodiscard]] VertexId vertex(std::uint32_t node) const { return nodes_[node]; }
    /// The node at a vertex, or no_id.
    [[nodiscard]] std::uint32_t node_at(VertexId at) const { return node_of_[at]; }
    /// How far along an arm its node reaches; zero at a dead end.
    [[nodiscard]] double reach(LinkEnd end) const;

    [[nodiscard]] Run pieces_of(std::uint32_t link) const {
        return {first_piece_[link], first_piece_[link + 1]};
    }
    [[nodiscard]] Run cells_of_link(std::uint32_t link) const {
        return {first_cell_[first_piece_[link]], first_cell_[first_piece_[link + 1]]};
    }
    [[nodiscard]] Run cells_of(std::uint32_t unit) const {
        return {first_cell_[unit], first_cell_[unit + 1]};
    }
    [[nodiscard]] std::uint32_t unit_of(std::uint32_t cell) const { return unit_of_[cell]; }
    [[nodiscard]] std::uint32_t link_of(std::uint32_t piece) const {
        return link_of_[piece - node_count()];
    }
    [[nodiscard]] std::uint32_t cell_at(Location location) const;

    [[nodiscard]] double length(std::uint32_t unit) const { return lengths_[unit]; }
    /// For how much of the period each unit's road was open; empty if always.
    void set_open_shares(std::vector<double> shares) { open_ = std::move(shares); }
    [[nodiscard]] double open_share(std::uint32_t unit) const {
        return open_.empty() ? 1.0 : open_[unit];
    }
    /// What a unit's count is in proportion to, all else being equal.
    [[nodiscard]] double open_length(std::uint32_t unit) const {
        return length(unit) * open_share(unit);
    }
    [[nodiscard]] double cell_length(std::uint32_t cell) const {
        return length(unit_of(cell)) / cells_of(unit_of(cell)).size();
    }
    /// Where along its link a cell starts; for the cell after the link's last, where that ends.
    [[nodiscard]] double position(std::uint32_t link, std::uint32_t cell) const;
    /// The middle of some cells of one link.
    [[nodiscard]] LinkPlace middle(Run cells) const;
    /// The middle of a piece; for a node, the start of its first arm.
    [[nodiscard]] LinkPlace place_of(std::uint32_t unit) const;
    [[nodiscard]] Point centre(std::uint32_t unit) const;
    /// Appends the road of one node, or of some cells of one link.
    void add_stretches(Run cells, std::vector<Stretch>& stretches) const;

private:
    void cut_link(std::uint32_t link, double cells_per_long_piece);

    const Strokes& strokes_;
    double radius_, window_;
    double slack_;  // within which places are the same, whatever rounding did
    std::vector<VertexId> nodes_;
    std::uint32_t junction_count_ = 0;
    std::vector<std::uint32_t> node_of_, first_piece_, first_cell_{0}, unit_of_, link_of_;
    std::vector<double> lengths_, open_;
};

}  // namespace lnet
