#pragma once

#include <string>

#include "gis/layer.hpp"

// Reading the contents of one GDAL layer, for layer.cpp. Handles are OGRLayerH.
namespace lnet::gis {

/// Attributes and geometry. Text is in the encoding, if one is given.
[[nodiscard]] Layer read_features(void* handle, const std::string& driver,
                                  const std::string& encoding, Geometry wanted, const Warn& warn);

}  // namespace lnet::gis
