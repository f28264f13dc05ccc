#pragma once

#include <string>
#include <vector>

#include "document/document.hpp"
#include "network/surface.hpp"

namespace lnet {

/// A numeric column with no null and nothing negative. Throws DataError, naming the row.
[[nodiscard]] const std::vector<double>& non_negative_column(const Document& document,
                                                             const std::string& table,
                                                             const std::string& column);

/// The table that holds the column as a function on the network: "lixels", another result's
/// lixels, "edges", or nothing.
[[nodiscard]] std::string surface_table(const Document& document, const std::string& column);

/// A column of lixels or edges, scaled so that its integral is `total`.
/// Throws DataError if it is not there, is zero everywhere, or has a null or negative value.
[[nodiscard]] Surface read_surface(const Document& document, const std::string& column,
                                   double total);
/// The same, unscaled.
[[nodiscard]] Surface read_surface(const Document& document, const std::string& column);

}  // namespace lnet
