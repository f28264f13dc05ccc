#include "gis/polygons.hpp"

#include <cpl_quad_tree.h>
#include <ogr_api.h>
#include <ogr_geometry.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>

#include "base/numbers.hpp"

namespace lnet::gis {
namespace {

struct PolygonRing {
    std::span<const Point> corners;
    std::uint32_t feature = 0;
    OGRPreparedGeometryUniquePtr inside;  ///< made when a point first comes near
};

CPLRectObj rectangle_of(const Box& box) { return {box.low.x, box.low.y, box.high.x, box.high.y}; }

OGRPreparedGeometryUniquePtr prepare(std::span<const Point> corners) {
    OGRLinearRing ring;
    for (const Point corner : corners) ring.addPoint(corner.x, corner.y);
    OGRPolygon polygon;
    polygon.addRing(&ring);
    polygon.closeRings();
    return OGRPreparedGeometryUniquePtr(OGRCreatePreparedGeometry(OGRGeometry::ToHandle(&polygon)));
}

/// Moved east by a little more than rounding, and north by far less.
Point off_borders(Point point) {
    const double size = std::max({std::abs(point.x), std::abs(point.y), 1.0});
    return {point.x + size * 1e-12, point.y + size * 1e-15};
}

/// Of features listed once for each of their rings around a point. A second ring is a hole.
double first_around(std::vector<std::uint32_t>& features) {
    std::sort(features.begin(), features.end());
    std::size_t odd = 0;
    while (odd + 1 < features.size() && features[odd] == features[odd + 1]) odd += 2;
    return odd < features.size() ? features[odd] : missing;
}

}  // namespace

std::vector<double> polygons_around(const Layer& layer, const std::vector<Point>& points) {
    const ErrorTrap trap;
    const CPLRectObj extent = rectangle_of(bounding_box(layer.parts.points()));
    const std::unique_ptr<CPLQuadTree, void (*)(CPLQuadTree*)> tree(
        CPLQuadTreeCreate(&extent, nullptr), CPLQuadTreeDestroy);
    std::vector<PolygonRing> rings(layer.parts.size());
    for (std::size_t part = 0; part < rings.size(); ++part) {
        rings[part] = {layer.parts[part], layer.feature_of_part[part], nullptr};
        const CPLRectObj bounds = rectangle_of(bounding_box(rings[part].corners));
        if (rings[part].corners.size() > 2)
            CPLQuadTreeInsertWithBounds(tree.get(), &rings[part], &bounds);
    }

    std::vector<double> found(points.size(), missing);
    std::vector<std::uint32_t> features;
    for (std::size_t at = 0; at < points.size(); ++at) {
        if (!is_finite(points[at])) continue;
        const Point point = off_borders(points[at]);
        const CPLRectObj spot = rectangle_of({point, point});
        int count = 0;
        const std::unique_ptr<void*, void (*)(void*)> near(
            CPLQuadTreeSearch(tree.get(), &spot, &count), VSIFree);
        OGRPoint probe(point.x, point.y);
        features.clear();
        for (void* const entry : std::span(near.get(), static_cast<std::size_t>(count))) {
            PolygonRing& ring = *static_cast<PolygonRing*>(entry);
            if (!ring.inside) ring.inside = prepare(ring.corners);
            if (!ring.inside) {
                throw DataError("the polygon of row {} cannot be used: {}",
                                layer.sheet.lines[ring.feature], trap.failure());
            }
            if (OGRPreparedGeometryIntersects(ring.inside.get(), OGRGeometry::ToHandle(&probe)) !=
                0)
                features.push_back(ring.feature);
        }
        found[at] = first_around(features);
    }
    return found;
}

}  // namespace lnet::gis
