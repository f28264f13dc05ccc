#pragma once

#include <string>

#include "document/document.hpp"
#include "streets/street_names.hpp"

namespace lnet {

/// The column of edges whose values behave as street names do along the lines, or nothing.
[[nodiscard]] std::string street_name_column(const Document& document);

/// From that column of edges or, if none is named, the one that looks like street names.
[[nodiscard]] StreetNames read_street_names(const Document& document,
                                            const std::string& column = {});

/// The street name of each place's edge, or null.
[[nodiscard]] Column streets_at(const Document& document, std::span<const Location> places);

/// For reports: "on Mill Road (edge 12)", or "on edge 12" when streets have no names.
[[nodiscard]] std::string describe_place(const Document& document, Location place);

}  // namespace lnet
