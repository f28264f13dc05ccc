#pragma once

#include <string>

#include "gis/layer.hpp"

// Reading the contents of one GDAL layer, for layer.cpp. Handles are OGRLayerH.
namespace lnet::gis {

/// Attributes, geometry and CRS.
[[nodiscard]] Layer read_features(void* handle, const std::string& driver, Geometry wanted,
                                  const Warn& warn);

/// A spreadsheet's cells as text, under the header that passes the test, or else its fullest
/// row; nothing if the sheet is empty.
[[nodiscard]] std::optional<Layer> read_worksheet(void* handle, const IsHeader& is_header);

/// Whether a row of names has one for a column of WKT.
[[nodiscard]] bool has_wkt_column(const Row& names);
/// Turns a table's column of WKT into geometry. Throws DataError if it has none, or a bad cell.
void take_wkt_column(Layer& table, Geometry wanted);

}  // namespace lnet::gis
