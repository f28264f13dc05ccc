#pragma once

#include <string>

#include "base/table.hpp"

// What KML needs before and after GDAL's driver.
namespace lnet::gis {

/// The KML with every value of a placemark, its time too, as a Data element of text. The driver
/// would fill in a coarse time, and pass over Data that stand beside a schema. Throws DataError.
[[nodiscard]] std::string staged_kml(const std::string& xml);

/// Of the columns that the driver adds, keeps a placemark's name and description if any is filled.
/// The others only say how to draw it.
void drop_kml_styles(Table& cells);

}  // namespace lnet::gis
