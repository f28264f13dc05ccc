#pragma once

#include <optional>
#include <string>

#include "document/document.hpp"
#include "gis/layer_writer.hpp"

namespace lnet {

/// With columns of mixed JSON as text. Cells that are not strings stay as their JSON text.
[[nodiscard]] Table with_plain_text(Table table);

/// A table with its geometry in the working CRS; nothing if it has no place on the map.
[[nodiscard]] std::optional<gis::Features> table_features(const Document& document,
                                                          const std::string& name, bool as_points);

/// The rows of any table with edge, start and end, as lines. `name` is for messages.
[[nodiscard]] gis::Features stretch_features(const Document& document, Table table,
                                             const std::string& name);

/// Whether a table has x and y, or lon and lat that can be put in the working CRS.
[[nodiscard]] bool has_points(const Document& document, const std::string& name);

/// The result that added a table, or nothing.
[[nodiscard]] std::string maker_of(const Document& document, const std::string& name);

/// The attributes, with lines as a last column of WKT.
[[nodiscard]] Table with_wkt(const gis::Features& features);

}  // namespace lnet
