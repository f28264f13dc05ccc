#include "methods/hotspots/layout.hpp"

#include <algorithm>
#include <numeric>

#include "base/disjoint_sets.hpp"
#include "base/error.hpp"

namespace lnet {
namespace {

constexpr double max_cells = 3e7;

}  // namespace

Layout::Layout(const Network& network, const Shapes& shapes, double junction_radius, double window)
    : network_(network),
      slack_(1e-5 * window),
      links_(find_links(network, shapes)),
      placing_(network.edge_count()) {
    if (network.total_length() / window * cells_per_window > max_cells)
        throw DataError("so short a window cuts the roads into over {} pieces; raise --window",
                        rounded_text(max_cells));
    group_junctions(junction_radius);
    for (std::uint32_t index = 0; index < links_.size(); ++index) {
        Link& link = links_[index];
        link.start = network.is_junction(link.from) ? junction_radius : 0.0;
        link.end = link.length - (network.is_junction(link.to) ? junction_radius : 0.0);
        link.first_cell = static_cast<std::uint32_t>(size());
        const bool has_junction = network.is_junction(link.from) || network.is_junction(link.to);
        link.cells = static_cast<std::uint32_t>(
            std::max(has_junction ? 0.0 : 1.0,
                     std::ceil((link.end - link.start - slack_) / window * cells_per_window)));
        link_of_cell_.insert(link_of_cell_.end(), link.cells, index);
        double position = -link.origin;
        for (const Arc& arc : link.arcs) {
            placing_[arc.edge()] = {index, arc.is_forward(), position};
            position += arc.length;
        }
    }
    cut_stretches();
}

void Layout::group_junctions(double radius) {
    DisjointSets sets(network_.vertex_count());
    for (const Link& link : links_) {
        if (network_.is_junction(link.from) && network_.is_junction(link.to) &&
            link.length <= 2.0 * radius + slack_)
            sets.unite(link.from, link.to);
    }
    std::vector<VertexId> order = network_.junctions();
    std::sort(order.begin(), order.end(), [&](VertexId a, VertexId b) {
        return network_.vertices()[a] < network_.vertices()[b];
    });
    cell_of_vertex_.assign(network_.vertex_count(), no_id);
    for (const VertexId junction : order) {
        std::uint32_t& cell = cell_of_vertex_[sets.find(junction)];
        if (cell == no_id) {
            cell = static_cast<std::uint32_t>(junctions_.size());
            junctions_.emplace_back();
        }
        cell_of_vertex_[junction] = cell;
        junctions_[cell].push_back(junction);
    }
}

void Layout::cut_stretches() {
    stretches_ = Groups<Stretch>(size(), [&](const auto& add) {
        for (const Link& link : links_) {
            for (const Arc& arc : link.arcs) {
                const double entry = placing_[arc.edge()].position;
                const auto take = [&](std::uint32_t cell, double from, double to) {
                    const double first = std::max(0.0, from - entry);
                    const double last = std::min(arc.length, to - entry);
                    if (last <= first) return;
                    add(cell, arc.is_forward()
                                  ? Stretch{arc.edge(), first, last}
                                  : Stretch{arc.edge(), arc.length - last, arc.length - first});
                };
                if (link.cells == 0) {
                    take(cell_of_vertex_[network_.is_junction(link.from) ? link.from : link.to],
                         0.0, infinity);
                    continue;
                }
                if (network_.is_junction(link.from))
                    take(cell_of_vertex_[link.from], 0.0, link.start);
                if (network_.is_junction(link.to))
                    take(cell_of_vertex_[link.to], link.end, infinity);
                for (const double lap : {0.0, link.length}) {
                    const double share =
                        std::clamp((entry + lap - link.start) / (link.end - link.start), 0.0, 1.0);
                    for (auto cell =
                             link.first_cell + static_cast<std::uint32_t>(share * link.cells);
                         cell < link.first_cell + link.cells &&
                         position(link, cell) - lap < entry + arc.length;
                         ++cell)
                        take(cell, position(link, cell) - lap, position(link, cell + 1) - lap);
                }
            }
        }
    });
}

std::uint32_t Layout::cell_at(Location location) const {
    const Placing& placing = placing_[location.edge];
    const Link& link = links_[placing.link];
    double along = placing.position + (placing.is_forward
                                           ? location.offset
                                           : network_.edge(location.edge).length - location.offset);
    if (network_.degree(link.from) == 2)
        along = std::fmod(along + link.length + slack_, link.length) - slack_;
    if (network_.is_junction(link.from) && (link.cells == 0 || along <= link.start + slack_))
        return cell_of_vertex_[link.from];
    if (network_.is_junction(link.to) && (link.cells == 0 || along >= link.end - slack_))
        return cell_of_vertex_[link.to];
    const double cells =
        std::max(0.0, along + slack_ - link.start) / (link.end - link.start) * link.cells;
    return link.first_cell + static_cast<std::uint32_t>(std::min(link.cells - 1.0, cells));
}

Location Layout::location_at(const Link& link, double position) {
    return link.location_at(position);
}

std::vector<Run> Layout::windows() const {
    std::vector<Run> runs;
    for (std::uint32_t cell = 0; cell < junctions_.size(); ++cell) runs.push_back({cell, cell + 1});
    for (const Link& link : links_) {
        const std::uint32_t width = std::min(link.cells, cells_per_window);
        for (std::uint32_t first = link.first_cell;
             width > 0 && first + width <= link.first_cell + link.cells; ++first)
            runs.push_back({first, first + width});
    }
    return runs;
}

}  // namespace lnet
