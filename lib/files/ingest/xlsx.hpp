#pragma once

#include <string>
#include <vector>

#include "ingest/archive.hpp"
#include "ingest/sheet.hpp"

namespace lnet {

struct Worksheet {
    std::string name;
    Sheet sheet;
};

/// The sheets of an xlsx workbook (ECMA-376) that are not empty, from the members of its archive.
/// Cells are text, with dates and times as far as their format shows them. Throws DataError.
[[nodiscard]] std::vector<Worksheet> read_xlsx(const std::vector<ArchiveEntry>& parts,
                                               const IsHeader& is_header);

}  // namespace lnet
