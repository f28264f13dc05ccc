#pragma once

#include <span>
#include <string>

#include "base/error.hpp"
#include "document/document.hpp"
#include "ingest/road_lines.hpp"
#include "positions/link_flags.hpp"

namespace lnet {

/// The columns of an edge's own measures, at its `from` and `to` vertices.
inline constexpr const char* measure_from = "build_milepost_from";
inline constexpr const char* measure_to = "build_milepost_to";

/// The table of further routes along edges: `edge`, and the attributes of the route's line.
inline constexpr const char* shared_edges = "shared_edges";

/// The column that holds an attribute of the roads, which may have gained the prefix src_.
[[nodiscard]] std::string road_column(const Table& edges, const std::string& wanted,
                                      std::string_view flag);

/// Says how much of its feature each line is, where a feature has several.
void share_out_features(RoadLines& roads);

/// Gives each edge the measures of its own part of its feature, from the feature's in the columns
/// that the flags name. Throws DataError if none can be read.
void add_measures(Table& edges, std::span<const Origin> origins, const LinkFlags& flags,
                  const Warn& warn);

/// The same for a network whose lines are no longer known: edges that follow each other in the
/// table and on the ground, with the same measures, were one line.
void measure_document(Document& document, const LinkFlags& flags, const Warn& warn);

/// Notes the lines that were dropped as duplicates, so that their routes and dates can still be
/// found on the edges that lie within `width` of them.
void store_shared_edges(Document& document, const RoadLines& duplicates, const Table& attributes,
                        const LinkFlags& flags, double width);

/// Renumbers that table for a network that is about to keep only the listed edges.
void keep_shared_edges(Document& document, const std::vector<std::size_t>& kept);

}  // namespace lnet
