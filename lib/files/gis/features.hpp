#pragma once

#include <string>

#include "gis/layer.hpp"

// Reading the contents of one GDAL layer, for layer.cpp. Handles are OGRLayerH.
namespace lnet::gis {

/// Attributes and geometry. Throws DataError if text does not fit the encoding.
[[nodiscard]] Layer read_features(void* handle, const std::string& driver, const Encoding& encoding,
                                  Geometry wanted, const Warn& warn);

}  // namespace lnet::gis
