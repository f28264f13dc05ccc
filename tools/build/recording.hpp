#pragma once

#include <vector>

#include "assemble/event_file.hpp"
#include "document/document.hpp"

namespace lnet::build {

/// Sets the table `unplaced`, if any dropped row has a time.
void store_unplaced(const std::vector<EventFile>& files, Document& document);

/// Makes the table `coverage`, unless the document brought it with its events, and warns once of
/// each change. If `literal`, the table is left with no rows.
void assess_recording(Document& document, bool literal, const Warn& warn);

/// After edges have been removed. `new_number` has each old edge's, or no_id.
void renumber_coverage(Document& document, const std::vector<EdgeId>& new_number);

}  // namespace lnet::build
