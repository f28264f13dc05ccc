#include "safety/places.hpp"

#include "base/text.hpp"
#include "columns/directions.hpp"
#include "gis/crs.hpp"

namespace lnet::safety {
namespace {

Complexes complexes_of(const Study& study) {
    const Units& units = study.units();
    const std::vector<Direction> directions = edge_directions(study.document(), true);
    if (units.of_kind(Units::breaks).size() == 0)
        return {units.links(), directions, units.junction_radius()};
    return {StreetLinks(units.network(), study.document().shapes()), directions,
            units.junction_radius()};
}

std::span<const double> edge_numbers(const Document& document, const std::string& column) {
    return !column.empty() && document.has_column("edges", column)
               ? document.numbers("edges", column)
               : std::span<const double>();
}

}  // namespace

std::vector<Point> lon_lat(const Document& document, std::vector<Point> points) {
    if (document.crs().empty()) return {points.size(), Point{missing, missing}};
    gis::transform(gis::Crs::parse(document.crs()), gis::Crs::wgs84(), points);
    for (Point& point : points)
        point = is_finite(point)
                    ? Point{std::round(point.x * 1e7) / 1e7, std::round(point.y * 1e7) / 1e7}
                    : Point{missing, missing};
    return points;
}

Places::Places(const Study& study)
    : study_(study),
      complexes_(complexes_of(study)),
      gazetteer_(study.units().strokes(), study.names(),
                 edge_numbers(study.document(), study.options().exposure)),
      from_posts_(edge_numbers(study.document(), "build_milepost_from")),
      to_posts_(edge_numbers(study.document(), "build_milepost_to")) {}

Point Places::centre(std::uint32_t complex) const {
    Point mean;
    double count = 0.0;
    for (const VertexId junction : complexes_.junctions(complex))
        mean = between(mean, study_.units().network().vertices()[junction], 1.0 / ++count);
    return mean;
}

Point Places::centre(const Section& section) const {
    return study_.document().shapes().point_at(study_.units().strokes().location_at(
        {section.stroke, (section.start + section.end) / 2.0}));
}

std::string Places::name(std::uint32_t complex) const {
    std::vector<std::string> names = gazetteer_.streets_at(complexes_.junctions(complex));
    if (names.size() > 4) {
        names.resize(3);
        names.emplace_back("others");
    }
    if (names.empty()) return "";
    return join(names, " & ") + (complexes_.is_ring(complex) ? " (roundabout)"
                                 : names.size() == 1         ? " (junction)"
                                                             : "");
}

std::string Places::name(const Section& section, bool precise) const {
    const Strokes& strokes = study_.units().strokes();
    std::string own =
        gazetteer_.street_of(strokes.stretches(section.stroke, section.start, section.end));
    const double inset = 1e-6 * (section.end - section.start);
    const double first = milepost(strokes.location_at({section.stroke, section.start + inset}));
    const double last = milepost(strokes.location_at({section.stroke, section.end - inset}));
    if (!own.empty() && !std::isnan(first + last))
        return fmt::format("{0}, milepost {1:.{3}f} to {2:.{3}f}", own, std::min(first, last),
                           std::max(first, last), precise ? 3 : 2);

    Gazetteer::CrossStreet near =
        gazetteer_.cross_street({section.stroke, section.start}, false, own);
    Gazetteer::CrossStreet far = gazetteer_.cross_street({section.stroke, section.end}, true, own);

    const double middle = (section.start + section.end) / 2.0;
    const auto away = [&](const Gazetteer::CrossStreet& street) {
        return street.name.empty() ? infinity : std::abs(street.position - middle);
    };
    if (std::min(away(near), away(far)) >
        30.0 * study_.units().window() + (section.end - section.start) / 2.0)
        return own;
    if (own.empty()) own = "Unnamed road";
    const double close = (section.end - section.start) / 2.0 + 3.0 * study_.units().window();
    if (!precise && near.name != far.name && std::max(away(near), away(far)) < close)
        return fmt::format("{}, from {} to {}", own, near.name, far.name);
    if (away(far) < away(near) * (1.0 - 1e-6)) std::swap(near, far);
    const double step = round_down_nicely(study_.units().window() / 10.0);
    return fmt::format(
        "{}, {} from {}{}", own,
        length_text(std::floor(away(near) / step + 0.499) * step, study_.document().unit()),
        near.name, far.name.empty() || far.name == near.name ? "" : " towards " + far.name);
}

std::string Places::coordinates(Point point, Point in_degrees) const {
    if (is_finite(in_degrees))
        return fmt::format("lon {:.5f}, lat {:.5f}", in_degrees.x, in_degrees.y);
    const int decimals = std::max(
        0, static_cast<int>(
               std::ceil(-std::log10(round_down_nicely(study_.units().junction_radius() / 10.0)))));
    return fmt::format("{0:.{2}f}, {1:.{2}f}", point.x, point.y, decimals);
}

double Places::milepost(Location location) const {
    if (from_posts_.empty() || to_posts_.empty()) return missing;
    return std::lerp(from_posts_[location.edge], to_posts_[location.edge],
                     location.offset / study_.units().network().edge(location.edge).length);
}

}  // namespace lnet::safety
