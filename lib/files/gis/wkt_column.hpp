#pragma once

#include <optional>

#include "gis/layer.hpp"

// Geometry that a table holds as text.
namespace lnet::gis {

/// Whether a row of names has one for a column of WKT.
[[nodiscard]] bool has_wkt_column(const Row& names);
/// The kind of the first geometry in such a column, if there is one.
[[nodiscard]] std::optional<Geometry> wkt_geometry(const Table& cells);
/// The CRS that cells name in front, as in SRID=27700;POINT(...). Throws DataError if they differ.
[[nodiscard]] std::optional<Crs> ewkt_crs(const Column& cells);
/// Turns a table's column of WKT into geometry. Throws DataError if it has none, or a bad cell.
void take_wkt_column(Layer& table, Geometry wanted);

}  // namespace lnet::gis
