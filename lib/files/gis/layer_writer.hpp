#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/table.hpp"
#include "gis/crs.hpp"
#include "gis/qgis_style.hpp"
#include "network/polylines.hpp"

namespace lnet::gis {

enum class Format { geopackage, geojson, shapefile, flatgeobuf };

/// The rows of a table with their places on the map.
struct Features {
    enum class Shape { point, line, lines };

    Shape shape = Shape::point;
    Table attributes;
    Polylines parts;
    std::vector<std::uint32_t> row_of_part;  ///< never falling
    std::optional<Crs> crs;
};

/// Receives each finished file: a shapefile is several.
using TakeFile = std::function<void(const std::string& name, std::string_view bytes)>;

/// Encodes the features in memory, since some of GDAL's drivers do not notice a full disk.
/// Throws DataError if the format cannot hold the layer; warns if it must change a name or cut a
/// text.
void encode_layer(const Features& features, Format format, const std::string& file_name,
                  const std::string& layer_name, const TakeFile& take, const Warn& warn);

struct NamedLayer {
    std::string name;
    Features features;
    std::optional<Style> style;
};

/// The same for a GeoPackage of any number of layers, with their styles as QGIS's defaults.
void encode_geopackage(const std::vector<NamedLayer>& layers, const TakeFile& take,
                       const Warn& warn);

/// Each row's geometry as WKB in hexadecimal, or null.
[[nodiscard]] Column hex_wkb(const Features& features);

/// A column's name in a GeoPackage, where names must differ in more than case.
[[nodiscard]] std::string geopackage_field(const Table& table, const std::string& column);

}  // namespace lnet::gis
