#pragma once

#include "export.hpp"

// Parts of a document as JSON, for programs that would be slow to parse the whole.
namespace lnet {

/// The CRS, the summaries, the history, and the names of the tables and their columns.
[[nodiscard]] Record outline_of(const Document& document);

/// One table with its geometry, in the form that gis/column_file.hpp reads.
void write_columns(const Document& document, const ExportRequest& request, const Warn& warn,
                   const Sink& sink);

}  // namespace lnet
