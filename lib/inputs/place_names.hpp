#pragma once

#include <string>

#include "document/document.hpp"

namespace lnet {

/// The column of edges that looks like street names, or nothing.
[[nodiscard]] std::string street_name_column(const Document& document);

/// The street name of each place's edge, or null.
[[nodiscard]] Column streets_at(const Document& document, std::span<const Location> places);

/// For reports: "on Mill Road (edge 12)", or "on edge 12" when streets have no names.
[[nodiscard]] std::string describe_place(const Document& document, Location place);

}  // namespace lnet
