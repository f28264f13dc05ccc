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

}  // namespace lnet::gis
