#include "methods/risk/neighbours.hpp"

#include <algorithm>
#include <utility>

namespace lnet::risk {
namespace {

/// Sums at the nodes of a square grid, kept only where there are roads.
class SparseGrid {
public:
    Tally& at(std::uint64_t column, std::uint64_t row) {
        if (2 * used_ >= keys_.size()) grow();
        const std::uint64_t key = (column << 32U) + row + 1;
        const std::size_t slot = slot_of(key);
        used_ += keys_[slot] == 0 ? 1U : 0U;
        keys_[slot] = key;
        return sums_[slot];
    }

private:
    [[nodiscard]] std::size_t slot_of(std::uint64_t key) const {
        // Nodes above one another stay together in memory.
        std::size_t slot =
            ((((key >> 2U) * 0x9E3779B97F4A7C15U) >> 32U << 2U) + (key & 3U)) & (keys_.size() - 1);
        while (keys_[slot] != 0 && keys_[slot] != key) slot = (slot + 1) & (keys_.size() - 1);
        return slot;
    }

    void grow() {
        const std::size_t size = std::max<std::size_t>(1024, 2 * keys_.size());
        const std::vector<std::uint64_t> keys =
            std::exchange(keys_, std::vector<std::uint64_t>(size, 0));
        const std::vector<Tally> sums = std::exchange(sums_, std::vector<Tally>(size));
        for (std::size_t old = 0; old < keys.size(); ++old) {
            if (keys[old] == 0) continue;
            const std::size_t slot = slot_of(keys[old]);
            keys_[slot] = keys[old];
            sums_[slot] = sums[old];
        }
    }

    std::vector<std::uint64_t> keys_;
    std::vector<Tally> sums_;
    std::size_t used_ = 0;
};

/// Calls visit(column, row, weight) for the four nodes around a place given in grid steps.
template <typename Visit>
void for_corners(Point place, const Visit& visit) {
    const double left = std::floor(place.x);
    const double bottom = std::floor(place.y);
    const auto column = static_cast<std::uint64_t>(left);
    const auto row = static_cast<std::uint64_t>(bottom);
    const double x = place.x - left;
    const double y = place.y - bottom;
    visit(column, row, (1.0 - x) * (1.0 - y));
    visit(column, row + 1, (1.0 - x) * y);
    visit(column + 1, row, x * (1.0 - y));
    visit(column + 1, row + 1, x * y);
}

}  // namespace

Plane::Plane(const Units& units) {
    centres_.reserve(units.size());
    for (std::uint32_t unit = 0; unit < units.size(); ++unit)
        centres_.push_back(units.centre(unit));
    const Point low = bounding_box(centres_).low;
    for (Point& centre : centres_) centre = {centre.x - low.x, centre.y - low.y};
}

// Each unit is shared among the nodes around it, and reads its sum back from them in the same
// shares. A second grid, half a step off, evens out where the nodes happen to fall.
std::vector<Tally> Plane::sums(std::span<const Tally> of_units, double scale) const {
    const double step = std::max(1.3 * scale, bounding_box(centres_).extent() / 1e9);
    std::vector<Tally> around(centres_.size());
    for (const double shift : {0.25, 0.75}) {
        const auto place = [&](std::size_t unit) {
            return Point{centres_[unit].x / step + shift, centres_[unit].y / step + shift};
        };
        SparseGrid grid;
        for (std::size_t unit = 0; unit < centres_.size(); ++unit)
            for_corners(place(unit), [&](std::uint64_t column, std::uint64_t row, double weight) {
                grid.at(column, row).add(of_units[unit], weight);
            });
        for (std::size_t unit = 0; unit < centres_.size(); ++unit) {
            for_corners(place(unit), [&](std::uint64_t column, std::uint64_t row, double weight) {
                Tally others = grid.at(column, row);
                others.add(of_units[unit], -weight);
                around[unit].add({std::max(0.0, others.observed), std::max(0.0, others.expected)},
                                 weight);
            });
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
