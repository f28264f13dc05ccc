#pragma once

#include <string>

#include "gis/layer_writer.hpp"

namespace lnet::gis {

/// The text in quotes, as JSON escapes it.
[[nodiscard]] std::string json_quoted(const std::string& text);

/// The features as a FeatureCollection. GDAL's driver would turn text in brackets into lists and
/// objects. Throws DataError if the CRS has no code, by which alone GeoJSON can name one.
[[nodiscard]] std::string geojson_text(const Features& features, const std::string& name);

}  // namespace lnet::gis
