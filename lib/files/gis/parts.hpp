#pragma once

#include <ogr_geometry.h>

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "gis/layer.hpp"

namespace lnet::gis {

/// Nothing for the types that may hold anything.
[[nodiscard]] std::optional<Geometry> geometry_of(OGRwkbGeometryType type);

/// Adds GDAL's geometries to a layer as its parts, with curves drawn as short straight segments.
class PartReader {
public:
    struct Circle {
        Point centre;
        double radius = 0.0;
    };

    PartReader(Geometry wanted, Layer& layer) : wanted_(wanted), layer_(layer) {}

    void add(const OGRGeometry* geometry, std::uint32_t feature);
    /// Draws each curve through the ends of lines that lie on it, which its segments would miss.
    void finish();

private:
    void add_line(const OGRSimpleCurve& line, std::uint32_t feature);

    Geometry wanted_;
    Layer& layer_;
    std::map<std::uint32_t, std::vector<Circle>> arcs_of_feature_;
};

}  // namespace lnet::gis
