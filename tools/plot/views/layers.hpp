#pragma once

#include "views/views.hpp"

// What the maps of all results share.
namespace lnet::views {

/// A table's rows on the map, all of one shade. Throws DataError if it has no place there.
[[nodiscard]] MapLayer layer_of(const Document& document, const std::string& table,
                                const std::string& name, const Shade& shade = {});

/// The same, shaded by a column times a factor.
[[nodiscard]] MapLayer shaded(const Document& document, const std::string& table,
                              const std::string& column, const std::string& name,
                              double factor = 1.0);

/// The roads, the events and the rows that were rejected.
[[nodiscard]] Map network_map(const Subject& subject);

}  // namespace lnet::views
