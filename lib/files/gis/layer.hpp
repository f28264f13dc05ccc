#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "gis/crs.hpp"
#include "gis/source.hpp"
#include "ingest/sheet.hpp"
#include "network/polylines.hpp"

namespace lnet::gis {

enum class Geometry { points, lines, polygons };

/// The features of a GIS layer, or the rows of a text file or spreadsheet.
struct Layer {
    std::string format;  ///< for reports, such as "GPKG" or "UTF-8 text, separator ';'"
    Sheet sheet;
    bool is_typed = false;  ///< the format says which columns are numbers; otherwise all are text
    bool is_osm = false;
    bool has_geometry = false;  ///< it was read whole, with its parts, before it was chosen

    /// Single points, lines, or the rings of polygons; without Z and M.
    Polylines parts;
    Geometry geometry = Geometry::points;
    std::vector<std::uint32_t> feature_of_part;
    std::size_t other_geometry = 0;  ///< parts of another kind, which were passed over

    std::optional<Crs> crs;
    bool crs_is_assumed = false;  ///< GeoJSON is taken for WGS 84 when it does not say
};

struct LayerRequest {
    Geometry geometry = Geometry::points;
    std::string name;    ///< which layer, if there are several
    std::string flag;    ///< the option that gives the name, if there is one
    IsHeader is_header;  ///< for tables of points; tables of lines need a column of WKT
    /// If given, a layer of any geometry is read: of several, the one whose columns pass this test.
    IsHeader or_any_with = {};
    bool infers_geometry = true;  ///< if not, `geometry` is read from the layer that the test chose
};

/// Reads the one layer that could serve the request, whole. Throws DataError if there is none, if
/// there are several, or if the data is damaged.
[[nodiscard]] Layer read_layer(std::vector<Source> sources, const LayerRequest& request,
                               const Warn& warn);

}  // namespace lnet::gis
