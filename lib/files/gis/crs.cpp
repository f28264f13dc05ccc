#include "gis/crs.hpp"

#include <geodesic.h>
#include <ogr_spatialref.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <numbers>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "gis/session.hpp"
#include "projection/reprojection.hpp"

namespace lnet::gis {
namespace {

constexpr double radians_per_degree = std::numbers::pi / 180.0;

OGRSpatialReference reference_of(const std::string& text) {
    const ErrorTrap trap;
    OGRSpatialReference reference;
    if (reference.SetFromUserInput(
            text.c_str(), OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS) != OGRERR_NONE) {
        throw DataError("{} is not a known CRS; give a code such as EPSG:27700, or none",
                        in_quotes(text));
    }
    reference.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    return reference;
}

/// Longitude and latitude in degrees from Greenwich, on the reference's own ellipsoid.
OGRSpatialReference degrees_of(const OGRSpatialReference& reference) {
    OGRSpatialReference degrees;
    if (reference.GetPrimeMeridian() == 0.0 &&
        std::abs(reference.GetAngularUnits() / radians_per_degree - 1.0) < 1e-9) {
        degrees.CopyGeogCSFrom(&reference);
    } else {
        degrees.SetWellKnownGeogCS("WGS84");
    }
    degrees.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    return degrees;
}

void transform_points(const OGRSpatialReference& from, const OGRSpatialReference& to,
                      std::span<Point> points) {
    const ErrorTrap trap;
    // DestroyCT keeps the transformation for the next request of the same one.
    const std::unique_ptr<OGRCoordinateTransformation, void (*)(OGRCoordinateTransformation*)>
        transformation(OGRCreateCoordinateTransformation(&from, &to),
                       OGRCoordinateTransformation::DestroyCT);
    if (!transformation) throw DataError("cannot convert between the two CRSs: {}", trap.failure());
    transformation->SetEmitErrors(false);
    constexpr std::size_t block = 1024;
    std::array<double, block> x{};
    std::array<double, block> y{};
    std::array<int, block> done{};
    for (; !points.empty(); points = points.subspan(std::min(block, points.size()))) {
        const std::size_t count = std::min(block, points.size());
        for (std::size_t at = 0; at < count; ++at) {
            x[at] = is_finite(points[at]) ? points[at].x : HUGE_VAL;
            y[at] = is_finite(points[at]) ? points[at].y : HUGE_VAL;
        }
        OCTTransformEx(OGRCoordinateTransformation::ToHandle(transformation.get()),
                       static_cast<int>(count), x.data(), y.data(), nullptr, done.data());
        for (std::size_t at = 0; at < count; ++at) {
            points[at] = done[at] != 0 ? Point{x[at], y[at]} : Point{infinity, infinity};
        }
    }
}

std::vector<double> geodesic_lengths(const OGRSpatialReference& reference, Polylines lines) {
    const OGRSpatialReference degrees = degrees_of(reference);
    transform_points(reference, degrees, lines.points());
    geod_geodesic ellipsoid{};
    const double inverse_flattening = degrees.GetInvFlattening();
    geod_init(&ellipsoid, degrees.GetSemiMajor(),
              inverse_flattening == 0.0 ? 0.0 : 1.0 / inverse_flattening);

    std::vector<double> lengths(lines.size(), 0.0);
    for (std::size_t line = 0; line < lines.size(); ++line) {
        const std::span<const Point> points = lines[line];
        for (std::size_t at = 1; at < points.size(); ++at) {
            double length = 0.0;
            geod_inverse(&ellipsoid, points[at - 1].y, points[at - 1].x, points[at].y, points[at].x,
                         &length, nullptr, nullptr);
            lengths[line] += length;
        }
    }
    return lengths;
}

/// The outermost points in eight directions, where a projection is worst, and a sample of the rest.
std::vector<Point> probe_points(std::span<const Point> points) {
    std::vector<Point> probes;
    for (const Point axis : {Point{1, 0}, Point{0, 1}, Point{1, 1}, Point{1, -1}}) {
        const auto ends = std::minmax_element(points.begin(), points.end(), [&](Point a, Point b) {
            return a.x * axis.x + a.y * axis.y < b.x * axis.x + b.y * axis.y;
        });
        probes.insert(probes.end(), {*ends.first, *ends.second});
    }
    for (std::size_t at = 0; at < points.size(); at += 1 + points.size() / 200)
        probes.push_back(points[at]);
    return probes;
}

bool is_true_to_scale(const OGRSpatialReference& reference, std::span<const Point> probes) {
    const double step = 10.0 / reference.GetLinearUnits();
    Polylines rulers;
    for (const Point probe : probes) {
        for (const Point way : {Point{1, 0}, Point{0, 1}, Point{0.6, 0.8}, Point{0.8, -0.6}}) {
            rulers.add_line(
                std::array{probe, Point{probe.x + step * way.x, probe.y + step * way.y}});
        }
    }
    const std::vector<double> lengths = geodesic_lengths(reference, std::move(rulers));
    return std::all_of(lengths.begin(), lengths.end(),
                       [](double length) { return std::abs(length / 10.0 - 1.0) < 9e-4; });
}

/// Some grids count west and south, or put the northing first. The axes that a CRS declares do not
/// show how it lies at a place, so this takes a step along each.
bool counts_east_and_north(const OGRSpatialReference& reference, Point at) {
    std::array steps{at, Point{at.x + 1.0, at.y}, Point{at.x, at.y + 1.0}};
    transform_points(reference, degrees_of(reference), steps);
    return std::remainder(steps[1].x - steps[0].x, 360.0) > 0.0 && steps[2].y > steps[0].y &&
           steps[2].y - steps[0].y > std::abs(steps[1].y - steps[0].y);
}

/// The mean of unit vectors, which is right across the antimeridian too.
Point centre_of(std::span<const Point> degrees) {
    std::array<double, 3> sum{};
    for (const Point point : degrees) {
        sum[0] += std::cos(point.y * radians_per_degree) * std::cos(point.x * radians_per_degree);
        sum[1] += std::cos(point.y * radians_per_degree) * std::sin(point.x * radians_per_degree);
        sum[2] += std::sin(point.y * radians_per_degree);
    }
    const auto rounded = [](double angle) {
        return std::round(angle / radians_per_degree * 100.0) / 100.0;
    };
    return {rounded(std::atan2(sum[1], sum[0])),
            rounded(std::atan2(sum[2], std::hypot(sum[0], sum[1])))};
}

std::string wkt_of(const OGRSpatialReference& reference) {
    char* wkt = nullptr;
    const std::array<const char*, 3> options{"FORMAT=WKT2_2019", "MULTILINE=NO", nullptr};
    reference.exportToWkt(&wkt, options.data());
    const std::unique_ptr<char, decltype(&VSIFree)> guard(wkt, VSIFree);
    return wkt != nullptr ? wkt : "";
}

Crs crs_of(OGRSpatialReference reference) {
    const std::optional<Crs> crs = Crs::from_handle(&reference);
    if (!crs)
        throw DataError(
            "the CRS is neither geographic nor projected; give a code such as EPSG:27700, or none");
    return *crs;
}

}  // namespace

Crs Crs::parse(const std::string& text) {
    refuse_file_references(text);
    const bool is_code = !text.empty() && std::all_of(text.begin(), text.end(), is_digit);
    return crs_of(reference_of(is_code ? (is_esri_code(text) ? "ESRI:" : "EPSG:") + text : text));
}

std::optional<Crs> Crs::from_handle(void* handle) {
    if (handle == nullptr) return std::nullopt;
    const ErrorTrap trap;
    OGRSpatialReference reference(*static_cast<OGRSpatialReference*>(handle));
    if (reference.GetAxesCount() > 2) reference.DemoteTo2D(nullptr);
    const char* const name = reference.GetName();
    if ((reference.IsGeographic() == 0 && reference.IsProjected() == 0) ||
        (name != nullptr && std::string_view(name).starts_with("Undefined"))) {
        return std::nullopt;
    }
    const char* const authority = reference.GetAuthorityName(nullptr);
    const char* const code = reference.GetAuthorityCode(nullptr);
    if (authority != nullptr && code != nullptr) {
        const std::string id = std::string(authority) + ":" + code;
        if (id == "OGC:CRS84") return wgs84();
        if (id.starts_with("EPSG:") || id.starts_with("ESRI:")) return Crs(id);
    }
    std::string wkt = wkt_of(reference);
    if (wkt.empty()) return std::nullopt;
    refuse_file_references(wkt);
    return Crs(std::move(wkt));
}

std::string Crs::wkt() const { return wkt_of(reference_of(definition_)); }

std::string Crs::label() const {
    if (definition_.size() < 20) return definition_;
    const OGRSpatialReference reference = reference_of(definition_);
    return reference.GetName() != nullptr ? reference.GetName() : "an unnamed CRS";
}

bool Crs::is_geographic() const { return reference_of(definition_).IsGeographic() != 0; }

bool is_esri_code(std::string_view digits) {
    const double code = parse_number(digits).value_or(0.0);
    return code > 32767 && code < 900000;
}

void transform(const Crs& from, const Crs& to, std::span<Point> points) {
    if (from == to || points.empty()) return;
    transform_points(reference_of(from.definition()), reference_of(to.definition()), points);
}

void check_datum_shift(const Crs& from, const Crs& to, std::span<const Point> points,
                       const Warn& warn) {
    if (from == to) return;
    const OGRSpatialReference source = reference_of(from.definition());
    const OGRSpatialReference target = reference_of(to.definition());
    // Datums on the ellipsoid of WGS 84 or GRS 80 are, with few exceptions, within two metres.
    if (std::abs(degrees_of(source).GetSemiMajor() - degrees_of(target).GetSemiMajor()) < 0.5)
        return;
    std::vector<Point> before;
    for (std::size_t at = 0; at < points.size(); at += 1 + points.size() / 20)
        before.push_back(points[at]);
    std::vector<Point> after = before;
    transform_points(source, degrees_of(source), before);
    transform_points(source, target, after);
    transform_points(target, degrees_of(target), after);
    std::ptrdiff_t lead_of_unshifted = 0;
    for (std::size_t at = 0; at < before.size(); ++at) {
        if (is_finite(after[at]))
            lead_of_unshifted += distance(before[at], after[at]) < 1e-8 ? 1 : -1;
    }
    if (lead_of_unshifted <= 0) return;
    warn(fmt::format(
        "PROJ knows no datum shift here from {} to the roads' CRS and applies none, so positions "
        "may be off by 100 m or more; state both CRSs by their EPSG codes, or with +towgs84",
        from.label()));
}

WorkingCrs choose_working_crs(const Crs& source, std::span<const Point> points) {
    OGRSpatialReference reference = reference_of(source.definition());
    std::vector<Point> probes = probe_points(points);
    if (reference.IsProjected() != 0 && is_true_to_scale(reference, probes) &&
        counts_east_and_north(reference, probes.front())) {
        if (reference.GetLinearUnits() == 1.0) return {source, true};
        const std::string name = source.label() + " in metres";
        reference.SetLinearUnitsAndUpdateParameters(SRS_UL_METER, 1.0);
        // Naming a CRS that is bound to a datum shift would wipe its projection.
        if (!source.definition().starts_with("BOUNDCRS")) reference.SetProjCS(name.c_str());
        return {crs_of(reference), true};
    }

    const OGRSpatialReference degrees = degrees_of(reference);
    transform_points(reference, degrees, probes);
    if (!std::all_of(probes.begin(), probes.end(),
                     [](Point p) { return std::abs(p.x) <= 360 && std::abs(p.y) <= 90; })) {
        throw DataError("the coordinates are not possible in {}; state the right CRS with --crs",
                        source.label());
    }
    const Point centre = centre_of(std::span(probes).first(8));
    OGRSpatialReference local;
    local.SetProjCS(fmt::format("Stereographic about {} {}", centre.x, centre.y).c_str());
    local.CopyGeogCSFrom(&degrees);
    local.SetOS(centre.y, centre.x, 1.0, 0.0, 0.0);
    return {crs_of(local), false};
}

std::vector<double> ground_lengths(const Crs& crs, const Polylines& lines) {
    return geodesic_lengths(reference_of(crs.definition()), lines);
}

}  // namespace lnet::gis
