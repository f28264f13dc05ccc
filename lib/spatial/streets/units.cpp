#include "streets/units.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace lnet {
namespace {

constexpr double max_cells = 3e7;
constexpr double usual_most_pieces = 2e5;
constexpr double pieces_before_coarsening = 4.0;

}  // namespace

Units::Units(const Strokes& strokes, double junction_radius, double window)
    : strokes_(strokes),
      radius_(junction_radius),
      window_(window),
      slack_(1e-5 * std::min(window, 5.0 * junction_radius)),
      node_of_(network().vertex_count(), no_id) {
    const double windows = network().total_length() / window;
    if (windows * cells_per_window > max_cells)
        throw DataError("so short a window cuts the roads into over {} pieces; raise --window",
                        rounded_text(max_cells));
    for (VertexId at = 0; at < network().vertex_count(); ++at) {
        if (links().ends_at(at).size() > 1) nodes_.push_back(at);
        junction_count_ += network().is_junction(at) ? 1U : 0U;
    }
    const auto key = [&](VertexId at) {
        return std::pair(!network().is_junction(at), network().vertices()[at]);
    };
    std::sort(nodes_.begin(), nodes_.end(),
              [&](VertexId a, VertexId b) { return key(a) < key(b); });
    for (std::uint32_t node = 0; node < nodes_.size(); ++node) node_of_[nodes_[node]] = node;
    unit_of_.reserve(static_cast<std::size_t>(windows * cells_per_window) + links().size() +
                     nodes_.size());
    for (const VertexId node : nodes_) {
        double length = 0.0;
        for (const LinkEnd arm : links().ends_at(node)) length += reach(arm);
        unit_of_.push_back(size());
        lengths_.push_back(length);
        first_cell_.push_back(size());
    }
    for (std::uint32_t link = 0; link < links().size(); ++link) {
        first_piece_.push_back(size());
        cut_link(link, cells_per_window * std::ceil(windows / usual_most_pieces));
    }
    first_piece_.push_back(size());
}

double Units::reach(LinkEnd end) const {
    const std::uint32_t node = node_at(links().vertex_at(end));
    const std::uint32_t other = node_at(links().vertex_at(end.other()));
    if (node == no_id) return 0.0;
    const double length = links()[end.link].length;
    const double free = other != no_id && kind_of(node) == kind_of(other) ? length / 2.0
                        : is_junction(other)                              ? length - radius_
                                                                          : length;
    const double wanted = is_junction(node) ? radius_ : radius_ / 2.0;
    return free <= wanted + slack_ ? free : wanted;
}

void Units::cut_link(std::uint32_t link, double cells_per_long_piece) {
    const double length = links()[link].length - reach({link, true}) - reach({link, false});
    if (length <= slack_ / 2.0 && length < links()[link].length) return;
    const double cells = std::max(1.0, std::ceil((length - slack_) / window_ * cells_per_window));
    const double count =
        std::min(std::ceil(cells / cells_per_window),
                 std::max(pieces_before_coarsening, std::ceil(cells / cells_per_long_piece)));
    for (std::uint32_t piece = 0; piece < count; ++piece) {
        const double own =
            std::floor((piece + 1) * cells / count) - std::floor(piece * cells / count);
        unit_of_.insert(unit_of_.end(), static_cast<std::size_t>(own), size());
        first_cell_.push_back(static_cast<std::uint32_t>(unit_of_.size()));
        lengths_.push_back(length * own / cells);
        link_of_.push_back(link);
    }
}

double Units::position(std::uint32_t link, std::uint32_t cell) const {
    const Run cells = cells_of_link(link);
    return std::lerp(reach({link, true}), links()[link].length - reach({link, false}),
                     as_double(cell - cells.first) / cells.size());
}

std::uint32_t Units::cell_at(Location location) const {
    const auto [id, along] = links().place_of(location);
    const Link& link = links()[id];
    const Run cells = cells_of_link(id);
    const double start = reach({id, true});
    const double end = link.length - reach({id, false});
    if (start > 0.0 && along <= start + slack_) return node_at(link.from);
    if (end < link.length && (along >= end - slack_ || cells.size() == 0)) return node_at(link.to);
    const double share = std::max(0.0, along + slack_ - start) / (end - start);
    return cells.first +
           std::min(cells.size() - 1, static_cast<std::uint32_t>(share * cells.size()));
}

LinkPlace Units::middle(Run cells) const {
    const std::uint32_t link = link_of(unit_of(cells.first));
    return {link, (position(link, cells.first) + position(link, cells.end)) / 2.0};
}

LinkPlace Units::place_of(std::uint32_t unit) const {
    return is_node(unit) ? links().inside(links().ends_at(vertex(unit)).front(), 0.0)
                         : middle(cells_of(unit));
}

Point Units::centre(std::uint32_t unit) const {
    return is_node(unit) ? network().vertices()[vertex(unit)]
                         : links().point_at(middle(cells_of(unit)));
}

void Units::add_stretches(Run cells, std::vector<Stretch>& stretches) const {
    if (!is_node(cells.first)) {
        const std::uint32_t link = link_of(unit_of(cells.first));
        return links().add_stretches(link, position(link, cells.first), position(link, cells.end),
                                     stretches);
    }
    for (const LinkEnd arm : links().ends_at(vertex(cells.first))) {
        const double near = links().inside(arm, 0.0).position;
        const double far = links().inside(arm, reach(arm)).position;
        links().add_stretches(arm.link, std::min(near, far), std::max(near, far), stretches);
    }
}

}  // namespace lnet
