#pragma once

#include <string>
#include <string_view>

#include "ingest/sheet.hpp"

namespace lnet {

/// Whether text starts as a JSON array of objects does, or is an empty array.
[[nodiscard]] bool looks_like_records(std::string_view text);

/// A JSON array of objects as a table of text, with numbers as they are written. A member b of an
/// inner object a becomes the column a_b. Throws DataError.
[[nodiscard]] Sheet read_records(std::string text);

}  // namespace lnet
