#include "methods/risk/neighbours.hpp"

#include <algorithm>
#include <utility>

namespace lnet::risk {

Plane::Plane(const Units& units) {
    places_.reserve(units.size());
    for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
        places_.push_back({units.centre(unit), unit});
        box_.cover(places_.back().centre);
    }
    std::stable_sort(places_.begin(), places_.end(),
                     [](const Place& a, const Place& b) { return a.centre.x < b.centre.x; });
}

// Each unit is shared among the four nodes of a grid around it, and reads its sum back from them in
// the same shares. Only one column of nodes is held at a time. A second grid, half a step off,
// evens out where the nodes happen to fall.
std::vector<Tally> Plane::sums(std::span<const Tally> of_units, double scale) const {
    const double step = std::max(1.3 * scale, box_.extent() / 2e6);
    std::vector<Tally> around(places_.size());
    std::vector<Tally> nodes(static_cast<std::size_t>((box_.high.y - box_.low.y) / step) + 3);
    for (const double shift : {0.25, 0.75}) {
        const auto x_of = [&](std::size_t at) {
            return (places_[at].centre.x - box_.low.x) / step + shift;
        };
        double column = 0.0;
        for (std::size_t first = 0, end = 0; first < places_.size();) {
            while (end < places_.size() && x_of(end) < column + 1.0) ++end;
            const auto for_nodes = [&](const auto& visit) {
                for (std::size_t at = first; at < end; ++at) {
                    const double y = (places_[at].centre.y - box_.low.y) / step + shift;
                    const auto row = static_cast<std::size_t>(y);
                    const double weight = 1.0 - std::abs(x_of(at) - column);
                    visit(places_[at].unit, nodes[row], weight * (1.0 - (y - as_double(row))));
                    visit(places_[at].unit, nodes[row + 1], weight * (y - as_double(row)));
                }
            };
            for_nodes([&](std::uint32_t unit, Tally& node, double weight) {
                node.add(of_units[unit], weight);
            });
            for_nodes([&](std::uint32_t unit, Tally others, double weight) {
                others.add(of_units[unit], -weight);
                around[unit].add({std::max(0.0, others.observed), std::max(0.0, others.expected)},
                                 weight);
            });
            for_nodes([](std::uint32_t /*unit*/, Tally& node, double /*weight*/) { node = {}; });
            while (first < end && x_of(first) < column) ++first;
            column = first == end && end < places_.size() ? std::floor(x_of(end)) : column + 1.0;
        }
    }
    return around;
}

AlongStrokes::AlongStrokes(const Units& units) : junctions_(units.junction_count()) {
    const Strokes& strokes = units.strokes();
    const auto main_stroke = [&](VertexId vertex) {
        std::pair<float, std::uint32_t> longest{0.0F, 0};  // single precision hides rounding
        for (const LinkEnd end : units.links().ends_at(vertex))
            longest =
                std::max(longest, {static_cast<float>(strokes.length(strokes.of_link(end.link))),
                                   strokes.of_link(end.link)});
        return longest.second;
    };
    std::vector<std::uint32_t> last_stroke(units.node_count(), no_id);
    for (std::uint32_t stroke = 0; stroke < strokes.size(); ++stroke) {
        const auto add_node = [&](LinkEnd end) {
            const VertexId vertex = units.links().vertex_at(end);
            const std::uint32_t junction = units.node_at(vertex);
            if (junction == no_id || std::exchange(last_stroke[junction], stroke) == stroke) return;
            stops_.push({junction, main_stroke(vertex) == stroke,
                         strokes.place_of(units.links().inside(end, 0.0)).position});
        };
        for (const LinkEnd step : strokes.steps(stroke)) {
            add_node(step);
            const Run pieces = units.pieces_of(step.link);
            for (std::uint32_t at = 0; at < pieces.size(); ++at) {
                const std::uint32_t piece = step.is_start ? pieces.first + at : pieces.end - 1 - at;
                stops_.push(
                    {piece, true, strokes.place_of(units.middle(units.cells_of(piece))).position});
            }
            add_node(step.other());
        }
        stops_.end_group();
    }
}

AlongStrokes::Sums AlongStrokes::sums(std::span<const Tally> of_units, double scale) const {
    constexpr double side = 0.5;  // a junction tells less of its side streets

    Sums around{std::vector<Tally>(of_units.size()), std::vector<Tally>(junctions_)};
    for (std::size_t stroke = 0; stroke < stops_.size(); ++stroke) {
        const std::span<const Stop> stops = stops_[stroke];
        for (const bool is_forward : {true, false}) {
            Tally behind;
            double position = is_forward ? 0.0 : infinity;
            for (std::size_t at = 0; at < stops.size(); ++at) {
                const Stop& stop = stops[is_forward ? at : stops.size() - 1 - at];
                const double fade = std::exp(
                    -std::abs(stop.position - std::exchange(position, stop.position)) / scale);
                behind = {behind.observed * fade, behind.expected * fade};
                (stop.is_main ? around.main : around.side)[stop.unit].add(behind);
                behind.add(of_units[stop.unit], stop.is_main ? 1.0 : side);
            }
        }
    }
    return around;
}

}  // namespace lnet::risk
