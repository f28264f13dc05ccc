#include "gis/parts.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "ingest/positions.hpp"
#include "ingest/road_lines.hpp"
#include "network/segment_index.hpp"

namespace lnet::gis {
namespace {

using Circle = PartReader::Circle;

class ArcFinder : public OGRDefaultConstGeometryVisitor {
public:
    using OGRDefaultConstGeometryVisitor::visit;

    void visit(const OGRCircularString* arcs) override {
        for (int at = 0; at + 2 < arcs->getNumPoints(); at += 2) {
            Circle circle;
            std::array<double, 3> angles{};
            if (OGRGeometryFactory::GetCurveParameters(
                    arcs->getX(at), arcs->getY(at), arcs->getX(at + 1), arcs->getY(at + 1),
                    arcs->getX(at + 2), arcs->getY(at + 2), circle.radius, circle.centre.x,
                    circle.centre.y, angles[0], angles[1], angles[2]) != 0) {
                circles.push_back(circle);
            }
        }
    }

    std::vector<Circle> circles;
};

/// About a millimetre.
double tolerance_at(Point point) { return could_be_degrees(point) ? 1e-8 : 1e-3; }

bool lies_on(const Circle& circle, Point point) {
    return std::abs(distance(circle.centre, point) - circle.radius) <= tolerance_at(point);
}

/// A segment that stands for part of an arc.
struct Chord {
    std::uint32_t start;  ///< in Polylines::points()
    Circle circle;
    double sag;  ///< at least as far as the arc strays from it
};

std::optional<Chord> chord_at(std::span<const Point> points, std::uint32_t start,
                              const std::vector<Circle>& circles) {
    const double length = distance(points[start], points[start + 1]);
    for (const Circle& circle : circles) {
        // GDAL draws arcs in steps of 4 degrees at most; a longer chord is a straight stretch.
        if (length < 0.1 * circle.radius && lies_on(circle, points[start]) &&
            lies_on(circle, points[start + 1])) {
            return Chord{start, circle, length * length / (4.0 * circle.radius)};
        }
    }
    return std::nullopt;
}

void land_ends(const Chord& chord, std::span<const Point> points, const Polylines& ends,
               const SegmentIndex& index, std::vector<Insertion>& insertions) {
    const Point a = points[chord.start];
    const Point b = points[chord.start + 1];
    const double length = distance(a, b);
    const double tolerance = tolerance_at(a);
    std::vector<SegmentId> near;
    index.find(bounding_box(std::array{a, b}).widened(chord.sag + tolerance), near);
    for (const SegmentId found : near) {
        const Point end = ends.points()[found.point];
        const double along = ((end.x - a.x) * (b.x - a.x) + (end.y - a.y) * (b.y - a.y)) / length;
        if (lies_on(chord.circle, end) && along > tolerance && along < length - tolerance)
            insertions.push_back({chord.start, along / length, end});
    }
}

}  // namespace

std::optional<Geometry> geometry_of(OGRwkbGeometryType type) {
    type = wkbFlatten(type);
    if (type == wkbUnknown || type == wkbGeometryCollection) return std::nullopt;
    if (type == wkbPoint || type == wkbMultiPoint) return Geometry::points;
    const bool is_line = OGR_GT_IsCurve(type) != 0 || OGR_GT_IsSubClassOf(type, wkbMultiCurve) != 0;
    return is_line ? Geometry::lines : Geometry::polygons;
}

// NOLINTNEXTLINE(misc-no-recursion): GDAL limits the nesting of collections
void PartReader::add(const OGRGeometry* geometry, std::uint32_t feature) {
    if (geometry == nullptr || geometry->IsEmpty() != 0) return;
    const OGRwkbGeometryType type = wkbFlatten(geometry->getGeometryType());
    if (OGR_GT_IsNonLinear(type) != 0) {
        ArcFinder finder;
        if (wanted_ == Geometry::lines) geometry->accept(&finder);
        for (const Circle& circle : finder.circles) arcs_of_feature_[feature].push_back(circle);
        const OGRGeometryUniquePtr straightened(geometry->getLinearGeometry());
        add(straightened.get(), feature);
    } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
        for (const OGRGeometry* part : *geometry->toGeometryCollection()) add(part, feature);
    } else if (type == wkbPoint && wanted_ == Geometry::points) {
        layer_.parts.add_point({geometry->toPoint()->getX(), geometry->toPoint()->getY()});
        layer_.parts.end_line();
        layer_.feature_of_part.push_back(feature);
    } else if (type == wkbLineString && wanted_ == Geometry::lines) {
        add_line(*geometry->toLineString(), feature);
    } else if (type == wkbPolygon && wanted_ == Geometry::polygons) {
        for (const OGRLinearRing* ring : *geometry->toPolygon()) add_line(*ring, feature);
    } else {
        ++layer_.other_geometry;
    }
}

void PartReader::add_line(const OGRSimpleCurve& line, std::uint32_t feature) {
    for (int at = 0; at < line.getNumPoints(); ++at)
        layer_.parts.add_point({line.getX(at), line.getY(at)});
    layer_.parts.end_line();
    layer_.feature_of_part.push_back(feature);
}

void PartReader::finish() {
    if (arcs_of_feature_.empty()) return;
    const Polylines& lines = layer_.parts;
    Polylines ends;
    for (std::size_t line = 0; line < lines.size(); ++line) {
        if (lines[line].empty()) continue;
        for (const Point end : {lines[line].front(), lines[line].back()}) {
            if (is_finite(end)) ends.add_line(std::array{end, end});
        }
    }
    const SegmentIndex index(ends);
    std::vector<Insertion> insertions;
    for (std::size_t line = 0; line < lines.size(); ++line) {
        const auto arcs = arcs_of_feature_.find(layer_.feature_of_part[line]);
        if (arcs == arcs_of_feature_.end()) continue;
        for (auto at = static_cast<std::uint32_t>(lines.start(line));
             at + 1 < lines.start(line + 1); ++at) {
            if (const std::optional<Chord> chord = chord_at(lines.points(), at, arcs->second))
                land_ends(*chord, lines.points(), ends, index, insertions);
        }
    }
    layer_.parts = insert_points(lines, std::move(insertions));
}

}  // namespace lnet::gis
