#pragma once

#include <map>
#include <string>
#include <vector>

#include "vocabulary/meaning.hpp"

// The public standards of data/words/standards.csv, whose codes need no code book.
namespace lnet::vocab {

/// What a standard says of one column, for one kind.
struct StandardColumn {
    std::string standard;
    std::map<std::string, Words> codes;  ///< by code_key
    Words counts = 0;                    ///< what a count above 0 means, if it is a count
};

/// The form in which codes are equal, whatever their case, padding, leading zeros or final ".0".
[[nodiscard]] std::string code_key(std::string_view text);

/// By heading, for the standards that the table's headings prove it to follow.
[[nodiscard]] std::map<std::pair<std::string, Kind>, StandardColumn> standard_columns(
    const Table& cells);

}  // namespace lnet::vocab
