#pragma once

#include <string>

#include "document/document.hpp"
#include "streets/street_names.hpp"

namespace lnet {

/// The column of edges whose values behave as street names do along the lines, or nothing.
[[nodiscard]] std::string street_name_column(const Document& document);

/// The column of edges whose heading and values are those of named areas, or nothing.
[[nodiscard]] std::string area_name_column(const Document& document);

/// The runs of letters in a name or a heading, in lower case and without accents.
[[nodiscard]] std::vector<std::string> words_in(std::string_view text);

/// From a column of edges or, if none is named, the one that looks like street names.
[[nodiscard]] StreetNames read_street_names(const Document& document,
                                            const std::string& column = {});

/// The street name of each place's edge, or null.
[[nodiscard]] Column streets_at(const Document& document, std::span<const Location> places);

/// For reports: "on Mill Road (edge 12)", or "on edge 12" when streets have no names.
[[nodiscard]] std::string describe_place(const Document& document, Location place);

}  // namespace lnet
