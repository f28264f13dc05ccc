#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "document/document.hpp"
#include "streets/strokes.hpp"

// Names for roads that have none, from the street columns of the events.
namespace lnet {

/// Whether a column of events names streets: by its heading, or because most of its cells start or
/// end with a word such as Street.
[[nodiscard]] bool holds_streets(const Table::Entry& entry);

/// The streets that a cell names, without house numbers: "12 Main St / Elm St" gives Main St and
/// Elm St. Nothing for a cell that reads as a sentence.
[[nodiscard]] std::vector<std::string> streets_in_cell(std::string_view cell);

/// Each edge takes the name that the events near it on its stroke report. Reports publish these
/// names, so one is taken only if three events or more give it, at two junctions or edges.
[[nodiscard]] StreetNames reported_street_names(const Document& document, const Strokes& strokes,
                                                double junction_radius);

}  // namespace lnet
