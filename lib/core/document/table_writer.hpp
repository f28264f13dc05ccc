#pragma once

#include "document/document.hpp"
#include "document/stored_table.hpp"

namespace lnet {

/// As a JSON object of arrays.
void write_json(const StoredTable& table, const Sink& sink);

/// As CSV with a header line. Text that a spreadsheet would run as a formula gets a leading
/// apostrophe; numbers, negative ones too, are left as they are.
void write_csv(const Table& table, const Sink& sink, bool with_header = true);

}  // namespace lnet
