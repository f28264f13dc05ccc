#include "streets/layout.hpp"

#include <algorithm>
#include <numeric>

#include "base/disjoint_sets.hpp"
#include "base/error.hpp"

namespace lnet {
namespace {

constexpr double max_cells = 3e7;

Link follow(const Network& network, VertexId from, Arc arc) {
    Link link{{arc}, from, arc.head, arc.length};
    while (link.to != from && network.degree(link.to) == 2) {
        const std::span<const Arc> exits = network.arcs(link.to);
        arc = exits[0].id == (arc.id ^ 1U) ? exits[1] : exits[0];
        link.arcs.push_back(arc);
        link.to = arc.head;
        link.length += arc.length;
    }
    return link;
}

/// A ring starts at its westernmost point, wherever the file happened to begin it.
void place_origin(const Shapes& shapes, Link& ring) {
    Point least{infinity, infinity};
    double before = 0.0;
    for (const Arc& arc : ring.arcs) {
        for (std::size_t at = shapes.lines().start(arc.edge());
             at < shapes.lines().start(arc.edge() + 1); ++at) {
            if (!(shapes.lines().points()[at] < least)) continue;
            least = shapes.lines().points()[at];
            ring.origin = before + (arc.is_forward() ? shapes.offset_of(at)
                                                     : arc.length - shapes.offset_of(at));
        }
        before += arc.length;
    }
}

/// Links, each directed and all ordered by where they lie on the map.
std::vector<Link> find_links(const Network& network, const Shapes& shapes) {
    using Key = std::array<Point, 3>;
    std::vector<std::pair<Key, Link>> found;
    std::vector<bool> is_used(network.edge_count(), false);
    const auto keyed = [&](VertexId from, Arc first) {
        Link link = follow(network, from, first);
        const bool is_ring = network.degree(from) == 2;
        if (is_ring) place_origin(shapes, link);
        const Point third = shapes.point_at(Layout::location_at(link, link.length / 3.0));
        const Point start =
            is_ring ? shapes.point_at(Layout::location_at(link, 0.0)) : network.vertices()[from];
        const Key key{start, is_ring ? start : network.vertices()[link.to], third};
        return std::pair(key, std::move(link));
    };
    for (const bool takes_rings : {false, true}) {
        for (VertexId vertex = 0; vertex < network.vertex_count(); ++vertex) {
            if ((network.degree(vertex) == 2) != takes_rings) continue;
            for (const Arc& arc : network.arcs(vertex)) {
                if (is_used[arc.edge()]) continue;
                auto forward = keyed(vertex, arc);
                const Link& link = forward.second;
                for (const Arc& step : link.arcs) is_used[step.edge()] = true;
                const std::span<const Arc> exits = network.arcs(link.to);
                auto backward =
                    keyed(link.to, *std::find_if(exits.begin(), exits.end(), [&](const Arc& exit) {
                              return exit.id == (link.arcs.back().id ^ 1U);
                          }));
                found.push_back(std::move(backward.first < forward.first ? backward : forward));
            }
        }
    }
    std::sort(found.begin(), found.end(),
              [](const auto& a, const auto& b) { return a.first < b.first; });
    std::vector<Link> links;
    links.reserve(found.size());
    for (auto& entry : found) links.push_back(std::move(entry.second));
    return links;
}

}  // namespace

double median_link_length(const Network& network) {
    std::vector<double> lengths;
    for (VertexId vertex = 0; vertex < network.vertex_count(); ++vertex) {
        if (network.degree(vertex) == 2) continue;
        for (const Arc& arc : network.arcs(vertex))
            lengths.push_back(follow(network, vertex, arc).length);
    }
    return lengths.empty() ? network.total_length() : median(std::move(lengths));
}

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
    position += link.origin;
    if (position > link.length && link.origin > 0.0) position -= link.length;
    std::size_t at = 0;
    while (at + 1 < link.arcs.size() && position > link.arcs[at].length)
        position -= link.arcs[at++].length;
    const Arc& arc = link.arcs[at];
    return {arc.edge(),
            std::clamp(arc.is_forward() ? position : arc.length - position, 0.0, arc.length)};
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
