#include "positions/readings.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

#include "base/text.hpp"
#include "gis/wkt_column.hpp"
#include "ingest/names.hpp"
#include "ingest/positions.hpp"
#include "positions/link_flags.hpp"

namespace lnet {
namespace {

Written from_geometry(const gis::Layer& layer) {
    Written written{"geometry", std::vector(layer.sheet.lines.size(), Point{missing, missing}),
                    layer.crs, false, "swap them back in a GIS"};
    for (std::size_t part = 0; part < layer.parts.size(); ++part) {
        const std::uint32_t row = layer.feature_of_part[part];
        const bool is_second = part > 0 && layer.feature_of_part[part - 1] == row;
        if (!is_second || !(written.points[row] == layer.parts[part][0])) {
            written.points[row] = is_second ? Point{missing, missing} : layer.parts[part][0];
        }
    }
    if (layer.crs_is_assumed) written.crs.reset();
    written.named_degrees = written.crs && written.crs->is_geographic();
    return written;
}

}  // namespace

std::vector<Written> written_positions(const gis::Layer& layer, const EventRequest& request,
                                       NumberStyle style) {
    if (request.x.empty() && layer.parts.size() > 0) return {from_geometry(layer)};
    const Table& cells = layer.sheet.cells;
    std::vector<PositionColumns> choices = find_position_columns(cells.names());
    if (!request.x.empty()) {
        choices = {{require_column(cells, request.x, "--x"),
                    request.y.empty() ? "" : require_column(cells, request.y, "--y"), false}};
        choices[0].in_degrees = has_word_for("longitude", choices[0].x);
    }
    if (choices.empty() && LinkFlags(request).gives_places()) return {};
    if (choices.empty() && layer.is_typed && layer.other_geometry == 0)
        return {from_geometry(layer)};
    std::vector<Written> found;
    for (const PositionColumns& columns : choices) {
        Positions positions = read_positions(cells, columns, style);
        Written written{columns.label(), std::move(positions.points), {}, columns.in_degrees, ""};
        written.crs = gis::ewkt_crs(cells[columns.x]);
        if (!positions.order_is_known) {
            found.push_back(swapped(written));
            found.back().columns += " (y first)";
        } else {
            written.swap_cure = columns.y.empty() || request.are_places
                                    ? "correct the file"
                                    : fmt::format("give --x '{}' --y '{}'", columns.y, columns.x);
        }
        found.push_back(std::move(written));
    }
    return found;
}

Written swapped(Written written) {
    for (Point& point : written.points) std::swap(point.x, point.y);
    return written;
}

bool mostly_degrees(const std::vector<Point>& points) {
    std::size_t degrees = 0;
    std::size_t others = 0;
    for (const Point point : points) {
        if (!is_given(point)) continue;
        // Placeholders such as 777.7777 stand among degrees; grid numbers are far larger.
        ++(std::max(std::abs(point.x), std::abs(point.y)) < 1000.0 ? degrees : others);
    }
    return degrees > others;
}

bool ReadingScore::beats(const ReadingScore& other, double limit) const {
    // A pair in the wrong datum may land more often than the right one, but never as close.
    const auto [near, far] = std::minmax(median_distance, other.median_distance);
    if (far > 2.5 * near && far > 0.08 * limit &&
        2.0 * std::min(places, other.places) > std::max(places, other.places))
        return median_distance < other.median_distance;
    if (std::abs(places - other.places) > 0.02 * std::max(places, other.places))
        return places > other.places;
    return median_distance < other.median_distance - 0.01 * limit;
}

std::vector<std::optional<gis::Crs>> ReadingTrial::likely_systems(const Written& written) const {
    const bool is_stated = !request.crs.empty() && to_lower(request.crs) != "none";
    const bool degrees = mostly_degrees(written.points);
    if (!target.source_crs) {
        if (is_stated)
            throw DataError("--events-crs needs roads with a CRS; state theirs with --crs");
        const bool all_in_degrees = target.stated_planar && could_be_degrees(target.box.low) &&
                                    could_be_degrees(target.box.high);
        if (written.named_degrees && degrees && !all_in_degrees && request.crs.empty()) return {};
        return {std::nullopt};
    }
    if (is_stated) return {gis::Crs::parse(request.crs)};
    if (!request.crs.empty()) return {target.source_crs};
    if (written.crs) return {written.crs};

    std::vector<std::optional<gis::Crs>> systems;
    const bool roads_in_degrees = target.source_crs->is_geographic();
    if (degrees && !roads_in_degrees) systems.emplace_back(gis::Crs::wgs84());
    if (!degrees || roads_in_degrees || !written.named_degrees)
        systems.push_back(target.source_crs);
    if (degrees && roads_in_degrees && target.source_crs != gis::Crs::wgs84())
        systems.emplace_back(gis::Crs::wgs84());
    // lnet's own tables give x and y in the working CRS.
    if (cells.has("edge") && cells.has("offset") && written.columns == "x, y" &&
        target.crs != target.source_crs) {
        systems.push_back(target.crs);
    }
    return systems;
}

Reading ReadingTrial::project(const Written& written, const std::optional<gis::Crs>& crs) const {
    Reading reading{written.columns, crs, crs && crs->is_geographic(), written.points,
                    written.points};
    if (reading.in_degrees) {
        for (Point& point : reading.points) {
            if (!could_be_degrees(point)) point = {missing, missing};
        }
    }
    if (crs && target.crs) gis::transform(*crs, *target.crs, reading.points);
    return reading;
}

std::vector<Point> ReadingTrial::points_in_reach(const Reading& reading) const {
    std::vector<Point> near;
    for (const std::size_t row : rows) {
        if (target.snapper.may_snap(reading.points[row])) near.push_back(reading.points[row]);
    }
    std::sort(near.begin(), near.end());
    return near;
}

bool ReadingTrial::fits_certainly(const Reading& reading) const {
    std::vector<Point> all = points_in_reach(reading);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    std::vector<Point> places;
    for (std::size_t at = 0; at < all.size(); at += 1 + all.size() / 600) places.push_back(all[at]);
    const auto distance_at = [&](Point point, double away, double angle) {
        const std::optional<Snap> snap = target.snapper.snap(
            {point.x + away * std::cos(angle), point.y + away * std::sin(angle)});
        return snap ? snap->distance : target.snapper.limit();
    };
    // By chance, a place's rank among points around it is uniform, with a variance near 1/12.
    constexpr int neighbours = 12;
    const double golden_angle = std::numbers::pi * (3.0 - std::sqrt(5.0));
    double lead = 0.0, total = 0.0, angle = 0.0;
    for (const Point place : places) {
        const double own = distance_at(place, 0.0, 0.0);
        total += own;
        for (int step = 0; step < neighbours; ++step) {
            const double other = distance_at(place, 30.0 + 15.0 * step, angle += golden_angle);
            lead += (other > own ? 0.5 : other < own ? -0.5 : 0.0) / neighbours;
        }
    }
    const double count = as_double(places.size());
    if (lead <= 4.5 * std::sqrt(count / 12.0)) return false;
    // Where roads are far apart, a wrong datum passes that test too.
    for (int way = 0; way < 8; ++way) {
        double shifted = 0.0;
        for (const Point place : places)
            shifted += distance_at(place, 25.0, way * std::numbers::pi / 4.0);
        if (shifted < total - 0.5 * count) return false;
    }
    return true;
}

ReadingScore ReadingTrial::score(const Reading& reading) const {
    const std::vector<Point> near = points_in_reach(reading);
    std::vector<double> distances;
    double tried = 0.0;
    double places = 0.0;
    for (std::size_t at = 0; at < near.size(); at += 1 + near.size() / 1000) {
        tried += 1.0;
        const std::optional<Snap> snap = target.snapper.snap(near[at]);
        if (!snap) continue;
        distances.push_back(snap->distance);
        const auto stack = std::equal_range(near.begin(), near.end(), near[at]);
        places += 1.0 / std::sqrt(as_double(stack.second - stack.first));
    }
    if (distances.empty()) return {};
    const double scale = as_double(near.size()) / tried;
    std::sort(distances.begin(), distances.end());
    return {scale * as_double(distances.size()), scale * places, median(distances),
            distances[distances.size() / 4]};
}

ReadingScore ReadingTrial::best_score(const Written& written) const {
    ReadingScore best;
    for (const std::optional<gis::Crs>& crs : likely_systems(written)) {
        const ReadingScore own = score(project(written, crs));
        if (own.landed > best.landed) best = own;
    }
    return best;
}

}  // namespace lnet
