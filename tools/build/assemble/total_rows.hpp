#pragma once

#include <vector>

#include "base/error.hpp"
#include "ingest/cell_numbers.hpp"
#include "ingest/sheet.hpp"

namespace lnet {

/// The rows in which a spreadsheet sums up or averages the others, in order; a warning names them.
/// Such a row starts with a label such as "Total", or is the last and holds the sums or means.
[[nodiscard]] std::vector<std::size_t> find_total_rows(const Sheet& sheet, NumberStyle style,
                                                       const Warn& warn);

}  // namespace lnet
