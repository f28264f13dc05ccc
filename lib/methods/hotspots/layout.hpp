#pragma once

#include <vector>

#include "streets/links.hpp"

namespace lnet {

/// The roads, cut into cells in a way that does not depend on how a file orders, directs or
/// breaks its lines. Each of the first cells is a junction with its approaches, or several that
/// overlap; the others divide the rest of each link equally.
class Layout {
public:
    static constexpr std::uint32_t cells_per_window = 4;

    /// Throws DataError if the window makes too many cells.
    Layout(const Network& network, const Shapes& shapes, double junction_radius, double window);

    [[nodiscard]] std::size_t size() const { return junctions_.size() + link_of_cell_.size(); }
    [[nodiscard]] std::size_t junction_cells() const { return junctions_.size(); }
    [[nodiscard]] bool is_junction(std::uint32_t cell) const { return cell < junctions_.size(); }
    /// The cells of junctions are of kind 0, and those of sections of kind 1.
    [[nodiscard]] std::size_t kind_of(std::uint32_t cell) const {
        return is_junction(cell) ? 0 : 1;
    }
    [[nodiscard]] Run cells_of_kind(std::size_t kind) const {
        const auto divide = static_cast<std::uint32_t>(junction_cells());
        return kind == 0 ? Run{0, divide} : Run{divide, static_cast<std::uint32_t>(size())};
    }
    [[nodiscard]] const std::vector<VertexId>& junctions(std::uint32_t cell) const {
        return junctions_[cell];
    }
    [[nodiscard]] const Link& link_of(std::uint32_t cell) const {
        return links_[link_of_cell_[cell - junctions_.size()]];
    }
    [[nodiscard]] std::span<const Stretch> stretches(std::uint32_t cell) const {
        return stretches_[cell];
    }
    [[nodiscard]] std::uint32_t cell_at(Location location) const;

    /// Where along its link a cell starts; for the cell after the link's last, where that ends.
    [[nodiscard]] static double position(const Link& link, std::uint32_t cell) {
        return link.start + (link.end - link.start) * (cell - link.first_cell) / link.cells;
    }
    [[nodiscard]] static Location location_at(const Link& link, double position);

    /// Every junction, then every place of the sliding window, in order.
    [[nodiscard]] std::vector<Run> windows() const;

private:
    struct Placing {
        std::uint32_t link = 0;
        bool is_forward = true;
        double position = 0.0;  ///< of the end at which the link enters the edge
    };

    void group_junctions(double radius);
    void cut_stretches();

    const Network& network_;
    double slack_;
    std::vector<Link> links_;
    std::vector<Placing> placing_;
    std::vector<std::vector<VertexId>> junctions_;
    std::vector<std::uint32_t> cell_of_vertex_, link_of_cell_;
    Groups<Stretch> stretches_;
};

}  // namespace lnet
