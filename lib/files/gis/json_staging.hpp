#pragma once

#include <string>

namespace lnet::gis {

/// GeoJSON or ArcGIS JSON as GDAL can read it without loss.
/// Throws DataError if the text is nested past the limit, is cut off, is one page of a reply, or
/// has a form of geometry that GDAL would misread.
[[nodiscard]] std::string staged_json(std::string text);

}  // namespace lnet::gis
