#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "base/table.hpp"
#include "ingest/cell_numbers.hpp"

namespace lnet::gis {

/// Which of the table's rows satisfy a condition in OGR SQL. A column that can be read as numbers
/// or as text is read in the way that the condition uses it. Throws DataError, naming the flag.
[[nodiscard]] std::vector<bool> rows_where(const Table& table, std::size_t rows,
                                           const std::string& condition, NumberStyle style,
                                           const std::string& flag, const Warn& warn);

}  // namespace lnet::gis
