#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "base/table.hpp"
#include "network/network.hpp"
#include "network/shapes.hpp"
#include "network/zones.hpp"

// Conversions between a document's tables and the types of network/. Reading checks every row, and
// throws a DataError that names the table, the row and the fault.
namespace lnet {

/// The column must be there and numeric; nulls pass as missing.
[[nodiscard]] const std::vector<double>& numeric_column(const Table& table, std::string_view name,
                                                        std::string_view column);

[[nodiscard]] Network read_network(const Table& vertices, const Table& edges);
/// `bends` may be null, for a network of straight edges.
[[nodiscard]] Shapes read_shapes(const Network& network, const Table* bends);
/// From the columns edge and offset.
[[nodiscard]] std::vector<Location> read_locations(const Network& network, const Table& table,
                                                   std::string_view name);
/// From the columns edge, start and end.
[[nodiscard]] std::vector<Stretch> read_stretches(const Network& network, const Table& table,
                                                  std::string_view name);
/// A column that refers to the rows of a table with `count` of them.
[[nodiscard]] std::vector<std::uint32_t> read_row_numbers(const Table& table, std::string_view name,
                                                          std::string_view column,
                                                          std::size_t count);

[[nodiscard]] Table vertex_table(const Network& network);
[[nodiscard]] Table edge_table(const Network& network);
/// The points of each edge between its two vertices.
[[nodiscard]] Table bend_table(const Shapes& shapes);
/// The columns edge, offset, x and y.
[[nodiscard]] Table location_table(const Shapes& shapes, std::span<const Location> locations);
[[nodiscard]] Table stretch_table(std::span<const Stretch> stretches);
/// The columns row, edge, start and end: the lines of another table's rows.
[[nodiscard]] Table lines_table(const Zones& zones);

}  // namespace lnet
