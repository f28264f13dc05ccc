#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ingest/sheet.hpp"

namespace lnet {

/// The columns that a flag lists with commas. A column whose own name has commas is found too.
/// Throws DataError, naming the flag, if one is not there.
[[nodiscard]] std::vector<std::string> listed_columns(const Table& cells, const std::string& list,
                                                      std::string_view flag);

/// Whether an id is written as a spreadsheet shows a long number: 2.01801E+12.
[[nodiscard]] bool has_exponent(std::string_view id);

/// Each row's cells in the listed columns, as one text; empty if any of them is blank, and outside
/// the `wanted` rows. Throws DataError if a spreadsheet has rounded over 1% of a column's ids.
[[nodiscard]] std::vector<std::string> row_keys(const Sheet& sheet,
                                                const std::vector<std::size_t>& wanted,
                                                const std::string& list, std::string_view flag);

/// A key for a message: '8001, 2022'.
[[nodiscard]] std::string key_in_quotes(std::string key);

/// The form in which keys are equal that differ as two exports do: in case, in leading zeros, or
/// by ".0".
[[nodiscard]] std::string loose_key(const std::string& key);

}  // namespace lnet
