#include "assemble/road_crs.hpp"

#include <algorithm>
#include <limits>

#include "assemble/stray_roads.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

constexpr double millimetre = 0.001;

/// The points as the file drew them, stretched so that a unit is about as long as in the working
/// CRS. That keeps straight lines straight, which is all that finding ends on lines needs.
std::vector<Point> as_drawn(std::span<const Point> source, std::span<const Point> working,
                            bool in_degrees) {
    std::vector<Point> points(source.begin(), source.end());
    const double scale =
        in_degrees ? 111'000.0 : bounding_box(working).extent() / bounding_box(source).extent();
    for (Point& point : points) point = {point.x * scale, point.y * scale};
    return std::isfinite(scale) ? points : std::vector<Point>{};
}

}  // namespace

std::optional<gis::Crs> parse_if_any(const std::string& text) {
    return text.empty() || to_lower(text) == "none" ? std::nullopt
                                                    : std::optional(gis::Crs::parse(text));
}

std::optional<gis::Crs> decide_crs(const gis::Layer& layer, std::span<const Point> points,
                                   const RoadRequest& request, const Warn& warn) {
    if (!request.crs.empty()) return parse_if_any(request.crs);
    const bool degrees = could_be_degrees_but_for_strays(points);
    if (layer.crs && (degrees || !layer.crs_is_assumed)) {
        if (degrees && bounding_box(points).extent() < 2.0 && !layer.crs->is_geographic()) {
            // No network is under two metres wide, but a drawing on the unit square may be.
            if (!request.literal && bounding_box(points).magnitude() > 3.0) {
                warn(fmt::format(
                    "the roads claim to be in {}, but their numbers can only be degrees, "
                    "and were read as EPSG:4326; --crs states another",
                    layer.crs->label()));
                return gis::Crs::wgs84();
            }
            warn(
                fmt::format("the roads claim to be in {}, but their numbers look like degrees; if "
                            "they are, give --crs EPSG:4326",
                            layer.crs->label()));
        }
        return layer.crs;
    }
    if (degrees) {
        throw DataError(
            "the roads have no CRS, and their numbers could be degrees; give --crs EPSG:4326 if "
            "they are, another CRS if not, or --crs none for plain planar numbers");
    }
    warn(
        "the roads have no CRS, so they are taken as planar, and lengths are in their own unit; "
        "state it with --crs");
    return std::nullopt;
}

RoadProjection project_roads(RoadFeatures& features, const std::optional<gis::Crs>& source,
                             Record& summary, const Warn& warn) {
    const std::span<Point> points = features.roads.lines.points();
    const std::vector<Point> main_body = check_for_strays(features, source, summary, warn);
    if (!source) {
        const double rounding =
            64.0 * std::numeric_limits<double>::epsilon() * bounding_box(points).magnitude();
        return {std::nullopt, {}, std::max(rounding, 1e-100)};
    }
    gis::WorkingCrs working = gis::choose_working_crs(
        *source, main_body.empty() ? points : std::span<const Point>(main_body));
    if (!main_body.empty()) working.is_true_to_scale = false;
    std::vector<Point> drawn;
    if (!working.is_true_to_scale) drawn.assign(points.begin(), points.end());
    gis::transform(*source, working.crs, points);
    check_projected(features, *source);
    if (!drawn.empty()) drawn = as_drawn(drawn, points, source->is_geographic());
    return {std::move(working), std::move(drawn), millimetre};
}

}  // namespace lnet
