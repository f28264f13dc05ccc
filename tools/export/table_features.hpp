#pragma once

#include <optional>
#include <string>

#include "document/document.hpp"
#include "gis/layer_writer.hpp"

namespace lnet {

/// A table with its geometry in the working CRS; nothing if it has no place on the map.
[[nodiscard]] std::optional<gis::Features> table_features(const Document& document,
                                                          const std::string& name, bool as_points);

/// The attributes, with lines as a last column of WKT.
[[nodiscard]] Table with_wkt(const gis::Features& features);

}  // namespace lnet
