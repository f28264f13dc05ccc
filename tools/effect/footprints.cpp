#include "footprints.hpp"

#include <algorithm>
#include <map>

#include "gis/polygons.hpp"

namespace lnet::effect {
namespace {

Polylines middles_of(const safety::Places& places) {
    std::vector<Point> middles(places.complexes().size());
    for (std::uint32_t complex = 0; complex < middles.size(); ++complex)
        middles[complex] = places.centre(complex);
    return Polylines::of_points(middles);
}

}  // namespace

Footprints::Footprints(const Roads& roads)
    : roads_(roads),
      snapper_(roads.units.network(), roads.study.document().shapes(), roads.units.window()),
      middles_(middles_of(roads.places)),
      middle_index_(middles_) {}

std::uint32_t Footprints::complex_of(std::uint32_t cell) const {
    return roads_.line.complex_at(roads_.line.slot_of(cell));
}

Run Footprints::section_around(std::uint32_t slot, double length) const {
    const hotspots::SearchLine& line = roads_.line;
    const Run street = *std::partition_point(line.streets().begin(), line.streets().end(),
                                             [&](Run run) { return run.end <= slot; });
    Run run{slot, slot + 1};
    if (street.size() == 1) return run;
    const auto own = line.extent_of(run);
    const double middle = (own.start + own.end) / 2.0;
    const auto is_within = [&](std::uint32_t other) {
        const auto extent = line.extent_of({other, other + 1});
        return std::abs((extent.start + extent.end) / 2.0 - middle) < length / 2.0;
    };
    while (run.first > street.first && is_within(run.first - 1)) --run.first;
    while (run.end < street.end && is_within(run.end)) ++run.end;
    return run;
}

/// The run that a row of lnet-hotspots describes: so much road, with its middle at the point.
Run Footprints::listed_section(std::uint32_t slot, Point middle, double length) const {
    const Run widest = section_around(slot, length + 2.0 * roads_.units.window());
    if (widest.size() == 1) return widest;
    std::vector<double> sums{0.0};
    for (std::uint32_t at = widest.first; at < widest.end; ++at)
        sums.push_back(sums.back() + roads_.length_of(roads_.line.cells_of({at, at + 1})));
    std::pair best(infinity, Run{slot, slot + 1});
    for (std::uint32_t first = widest.first, end = slot + 1; first <= slot; ++first) {
        const auto misfit = [&](std::uint32_t to) {
            return std::abs(sums[to - widest.first] - sums[first - widest.first] - length);
        };
        while (end < widest.end && misfit(end + 1) < misfit(end)) ++end;
        const auto [stroke, from, to] = roads_.line.extent_of({first, end});
        const double error =
            misfit(end) + distance(middle, roads_.places.centre(safety::Section{stroke, from, to}));
        if (error < best.first) best = {error, {first, end}};
    }
    return best.second;
}

void Footprints::add_point(Point point, std::optional<double> length, Work& work) const {
    if (!is_finite(point)) return;
    const Units& units = roads_.units;
    const std::optional<Snap> snap = snapper_.snap(point);
    if (!snap) return;
    std::uint32_t cell = units.cell_at(snap->location);
    // The middle of a roundabout is on no road, and may be nearer to some other.
    const std::optional<Foot> middle =
        length || middles_.size() == 0
            ? std::nullopt
            : middle_index_.nearest(point, snap->distance + units.junction_radius() / 20.0);
    if (middle)
        cell = units.node_at(roads_.places.complexes().junctions(middle->segment.line).front());
    const std::uint32_t slot = roads_.line.slot_of(cell);
    Run slots{slot, slot + 1};
    if (length) {
        slots = listed_section(slot, point, *length);
    } else if (complex_of(cell) == no_id) {
        slots = section_around(slot, units.window());
    }
    if (work.name.empty() && (slots.size() > 1 || complex_of(cell) == no_id)) {
        const auto extent = roads_.line.extent_of(slots);
        work.name = roads_.places.name(safety::Section{extent.stroke, extent.start, extent.end});
    }
    const std::vector<std::uint32_t> cells = roads_.line.cells_of(slots);
    work.cells.insert(work.cells.end(), cells.begin(), cells.end());
}

/// The nearest road that runs within 45 degrees of a direction, so that no side street is taken.
std::uint32_t Footprints::cell_along(Point point, Point from, Point to) const {
    if (!snapper_.may_snap(point)) return no_id;
    const Shapes& shapes = roads_.study.document().shapes();
    std::vector<Foot> feet;
    snapper_.index().feet_within(point, 1.5 * roads_.units.junction_radius(), feet);
    const Foot* best = nullptr;
    for (const Foot& foot : feet) {
        const Point a = shapes.lines().points()[foot.segment.point];
        const Point b = shapes.lines().points()[foot.segment.point + 1];
        const double dot = (b.x - a.x) * (to.x - from.x) + (b.y - a.y) * (to.y - from.y);
        if (2.0 * dot * dot >= squared_distance(a, b) * squared_distance(from, to) &&
            (best == nullptr ||
             std::pair(foot.distance, foot.point) < std::pair(best->distance, best->point)))
            best = &foot;
    }
    return best == nullptr ? no_id : roads_.units.cell_at(location_of(shapes, *best));
}

void Footprints::add_lines(const Polylines& lines, Work& work) const {
    constexpr double most_steps = 1e5;  // along one segment, which a stray point can make vast
    const Units& units = roads_.units;
    std::map<std::uint32_t, double> covered;
    double total = 0.0;
    for (std::size_t line = 0; line < lines.size(); ++line) {
        for (std::size_t at = 1; at < lines[line].size(); ++at) {
            const Point from = lines[line][at - 1];
            const Point to = lines[line][at];
            const double length = distance(from, to);
            if (!std::isfinite(length)) continue;
            total += length;
            const auto steps =
                static_cast<int>(std::min(most_steps, std::ceil(40.0 * length / units.window())));
            for (int step = 0; step < steps; ++step)
                covered[cell_along(between(from, to, (step + 0.5) / steps), from, to)] +=
                    length / steps;
        }
    }
    if (const double astray = covered[no_id] / total; astray > 0.2 && covered.size() > 1)
        work.add_note(percent_text(astray) + " of its line runs along no road");
    covered.erase(no_id);
    for (const auto& [cell, length] : covered) {
        const double half = units.cell_length(cell) / 2.0;
        if (length >= (units.is_node(cell) ? std::min(half, 0.4 * units.junction_radius()) : half))
            work.cells.push_back(cell);
    }
    if (work.cells.empty() && !covered.empty())
        work.cells.push_back(std::max_element(covered.begin(), covered.end(), [](auto a, auto b) {
                                 return a.second < b.second;
                             })->first);
}

void Footprints::add_polygons(const gis::Layer& rings, Work& work) const {
    const Box box = bounding_box(rings.parts.points());
    if (box.empty() || !std::isfinite(box.extent())) return;
    std::vector<std::uint32_t> near;
    std::vector<Point> centres;
    for (std::uint32_t cell = 0; cell < roads_.centres.size(); ++cell) {
        if (!box.holds(roads_.centres[cell])) continue;
        near.push_back(cell);
        centres.push_back(roads_.centres[cell]);
    }
    const std::vector<double> around = gis::polygons_around(rings, centres);
    for (std::size_t at = 0; at < near.size(); ++at) {
        if (!std::isnan(around[at])) work.cells.push_back(near[at]);
    }
    work.shape = Shape::area;
    if (!work.cells.empty() || box.extent() > roads_.units.window()) return;
    work.shape = Shape::street;
    work.add_note("its polygon is too small to hold any road, and is taken as a point");
    add_point(between(box.low, box.high, 0.5), std::nullopt, work);
}

void Footprints::finish(Work& work) const {
    std::vector<std::uint32_t>& cells = work.cells;
    std::sort(cells.begin(), cells.end());
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    const std::uint32_t complex = cells.empty() ? no_id : complex_of(cells.front());
    if (complex != no_id && std::all_of(cells.begin(), cells.end(), [&](std::uint32_t cell) {
            return complex_of(cell) == complex;
        })) {
        work.shape = Shape::junction;
        if (work.name.empty()) work.name = roads_.places.name(complex);
    }
    if (work.name.empty() && work.shape == Shape::street) {
        std::vector<Stretch> stretches;
        for (const std::uint32_t cell : cells)
            roads_.units.add_stretches({cell, cell + 1}, stretches);
        work.name = roads_.places.gazetteer().street_of(stretches);
    }
    if (work.name.empty()) work.name = fmt::format("Row {}", work.row);
}

}  // namespace lnet::effect
