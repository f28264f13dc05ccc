#pragma once

#include <string_view>

#include "ingest/sheet.hpp"

namespace lnet {

struct DelimitedFile {
    Sheet sheet;
    char separator = ',';
};

/// Reads decoded text whose cells are separated by commas, semicolons, tabs, bars or spaces: by
/// whichever gives the fullest header. Throws DataError if the text is empty, is cut off, or has
/// a quote that would swallow rows.
[[nodiscard]] DelimitedFile read_delimited(std::string_view text, const IsHeader& is_header);

}  // namespace lnet
