#include "positions/readings.hpp"

#include <algorithm>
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
        choices[0].in_degrees = has_word(choices[0].x, {"lon", "lng", "long", "longitude"});
    }
    if (choices.empty() && LinkFlags(request).gives_places()) return {};
    if (choices.empty() && layer.is_typed && layer.other_geometry == 0)
        return {from_geometry(layer)};
    if (choices.empty()) {
        throw DataError(
            "{}no columns of coordinates were found{}. The columns are: {}",
            layer.other_geometry > 0 ? "it holds lines or polygons, not points, and " : "",
            request.advice("; name them with --x and --y"), list_names(cells.names()));
    }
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

ReadingScore ReadingTrial::score(const Reading& reading) const {
    std::vector<Point> near;
    for (const std::size_t row : rows) {
        if (target.snapper.may_snap(reading.points[row])) near.push_back(reading.points[row]);
    }
    std::sort(near.begin(), near.end());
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
    return {scale * as_double(distances.size()), scale * places, median(distances)};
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
