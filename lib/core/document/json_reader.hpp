#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "document/stored_table.hpp"

namespace lnet {

/// How deep arrays and objects may nest in a value of a document.
inline constexpr std::size_t max_nesting = 100;
/// Spare capacity that the parser needs after the text.
inline constexpr std::size_t json_padding = 64;

/// A member of the top-level object other than "tables", as unchecked JSON text.
struct RawMember {
    std::string key;
    std::string_view value;
};

struct RawDocument {
    std::vector<RawMember> members;
    std::vector<StoredTable> tables;
};

/// Parses the tables and cuts out the other members. The result points into the text, which is
/// given spare capacity if it has none. Throws DataError.
[[nodiscard]] RawDocument read_json(std::string& text);

/// Whether the start of a file is that of a document, and not of GeoJSON or anything else.
[[nodiscard]] bool looks_like_document(std::string_view start);

}  // namespace lnet
