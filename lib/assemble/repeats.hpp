#pragma once

#include <string>
#include <unordered_set>

#include "assemble/event_file.hpp"

namespace lnet {

/// Files come latest first, so the first row met with an id is the one to keep. Throws DataError
/// for ids that a spreadsheet has rounded.
void merge_repeats(EventFile& file, const std::string& column,
                   std::unordered_set<std::string>& seen);

}  // namespace lnet
