#include "assemble/locate.hpp"

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "ingest/names.hpp"
#include "ingest/positions.hpp"

namespace lnet {
namespace {

/// Positions as written, before a CRS is chosen for them.
struct Written {
    std::string columns;
    std::vector<Point> points;
    std::optional<gis::Crs> crs;  ///< as the layer states it
    bool named_degrees = false;
    std::string swap_cure;  ///< empty if the order is not known anyway
};

struct Score {
    double landed = 0.0;  ///< rows, estimated from a sample
    double median_distance = infinity;

    /// Between readings that land about as many, the closer wins; then the earlier.
    [[nodiscard]] bool beats(const Score& other, double limit) const {
        if (std::abs(landed - other.landed) > 0.02 * std::max(landed, other.landed))
            return landed > other.landed;
        return median_distance < other.median_distance - 0.01 * limit;
    }
};

Written swapped(Written written) {
    for (Point& point : written.points) std::swap(point.x, point.y);
    return written;
}

bool mostly_degrees(const std::vector<Point>& points) {
    std::size_t degrees = 0;
    std::size_t others = 0;
    for (const Point point : points) {
        if (!is_finite(point) || point == Point{}) continue;
        // Placeholders such as 777.7777 stand among degrees; grid numbers are far larger.
        ++(std::max(std::abs(point.x), std::abs(point.y)) < 1000.0 ? degrees : others);
    }
    return degrees > others;
}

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
    if (choices.empty() && layer.is_typed && layer.other_geometry == 0)
        return {from_geometry(layer)};
    if (choices.empty()) {
        throw DataError(
            "{}no columns of coordinates were found; name them with --x and --y. The columns are: "
            "{}",
            layer.other_geometry > 0 ? "it holds lines or polygons, not points, and " : "",
            list_names(cells.names()));
    }
    std::vector<Written> found;
    for (const PositionColumns& columns : choices) {
        Positions positions = read_positions(cells, columns, style);
        Written written{columns.label(), std::move(positions.points), {}, columns.in_degrees, ""};
        if (!positions.order_is_known) {
            found.push_back(swapped(written));
            found.back().columns += " (y first)";
        } else {
            written.swap_cure = columns.y.empty()
                                    ? "correct the file"
                                    : fmt::format("give --x '{}' --y '{}'", columns.y, columns.x);
        }
        found.push_back(std::move(written));
    }
    return found;
}

/// The CRSs that the numbers may be in, likeliest first. An empty one is the roads' plane.
std::vector<std::optional<gis::Crs>> likely_systems(const Written& written, const Table& cells,
                                                    const EventRequest& request,
                                                    const Target& target) {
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
    // lnet's own tables give x and y in the working CRS.
    if (cells.has("edge") && cells.has("offset") && written.columns == "x, y" &&
        target.crs != target.source_crs) {
        systems.push_back(target.crs);
    }
    return systems;
}

Reading project(const Written& written, const std::optional<gis::Crs>& crs, const Target& target) {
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

Score score(const Reading& reading, const std::vector<std::size_t>& rows, const Snapper& snapper) {
    std::vector<Point> near;
    for (const std::size_t row : rows) {
        if (snapper.may_snap(reading.points[row])) near.push_back(reading.points[row]);
    }
    std::vector<double> distances;
    double tried = 0.0;
    for (std::size_t at = 0; at < near.size(); at += 1 + near.size() / 1000) {
        tried += 1.0;
        if (const std::optional<Snap> snap = snapper.snap(near[at]))
            distances.push_back(snap->distance);
    }
    if (distances.empty()) return {};
    return {as_double(near.size()) * as_double(distances.size()) / tried, median(distances)};
}

void refuse_if_swapped(const std::vector<Written>& choices, const gis::Layer& layer,
                       const std::vector<std::size_t>& rows, const EventRequest& request,
                       const Target& target, const Score& best) {
    for (const Written& written : choices) {
        if (written.swap_cure.empty()) continue;
        const Written reversed = swapped(written);
        for (const std::optional<gis::Crs>& crs :
             likely_systems(reversed, layer.sheet.cells, request, target)) {
            const double landed =
                score(project(reversed, crs, target), rows, target.snapper).landed;
            // On a plane near the origin a swap lands a few by chance, so it must land most.
            if (landed <= 4.0 * best.landed ||
                (best.landed > 0.0 && landed < 0.9 * as_double(rows.size())))
                continue;
            throw DataError(
                "x and y look swapped in {}: the events land on the roads only the other way "
                "round; {}",
                written.columns, written.swap_cure);
        }
    }
}

std::size_t usable(const Written& written) {
    return static_cast<std::size_t>(
        std::count_if(written.points.begin(), written.points.end(), is_finite));
}

std::string box_text(const Box& box) {
    return fmt::format("x {:.7g} to {:.7g}, y {:.7g} to {:.7g}", box.low.x, box.high.x, box.low.y,
                       box.high.y);
}

}  // namespace

Reading locate(const gis::Layer& layer, const std::vector<std::size_t>& rows,
               const EventRequest& request, NumberStyle style, const Target& target) {
    std::vector<Written> choices = written_positions(layer, request, style);
    if (std::any_of(choices.begin(), choices.end(), usable)) {
        std::erase_if(choices, [](const Written& written) { return usable(written) == 0; });
    }
    std::optional<Reading> best;
    Score best_score;
    for (const Written& written : choices) {
        for (const std::optional<gis::Crs>& crs :
             likely_systems(written, layer.sheet.cells, request, target)) {
            Reading reading = project(written, crs, target);
            const Score own = score(reading, rows, target.snapper);
            if (best && !own.beats(best_score, target.snapper.limit())) continue;
            best = std::move(reading);
            best_score = own;
        }
    }
    if (!best) {
        throw DataError(
            "the events ({}) are longitudes and latitudes, but the roads have no CRS to project "
            "them into; state it with --crs",
            choices.front().columns);
    }
    if (best_score.landed < 0.5 * as_double(rows.size()))
        refuse_if_swapped(choices, layer, rows, request, target, best_score);
    best->alternatives = choices.size() - 1;
    return std::move(*best);
}

std::string diagnose(const Reading& reading, const Target& target) {
    Box written;
    Box projected;
    for (std::size_t row = 0; row < reading.written.size(); ++row) {
        if (is_finite(reading.written[row]) && !(reading.written[row] == Point{}))
            written.cover(reading.written[row]);
        if (is_finite(reading.points[row])) projected.cover(reading.points[row]);
    }
    if (written.empty())
        return fmt::format(
            "no row has a usable position in {}; name the right columns with --x and --y",
            reading.columns);
    const std::string span =
        fmt::format("the positions in {} span {}", reading.columns, box_text(written));
    const Box around = target.box.widened(target.box.extent() / 2.0);
    if (!projected.empty() && (around.holds(projected.low) || around.holds(projected.high))) {
        return span +
               ", near the roads but not within --snap of one; raise --snap, or check the datum of "
               "the CRS with --events-crs";
    }
    if (!reading.crs) {
        return fmt::format(
            "{} and the roads {}, so they are not in the same CRS; state both with --crs and "
            "--events-crs",
            span, box_text(target.box));
    }
    return fmt::format(
        "{}, which in {} is far from the roads; if they are in another CRS, state it with "
        "--events-crs",
        span, reading.crs->label());
}

}  // namespace lnet
