#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/table.hpp"

namespace lnet {

/// A column name's words, in lower case and without accents: "CrashLat_2" gives crash, lat, 2.
[[nodiscard]] std::vector<std::string> name_words(std::string_view name);

[[nodiscard]] bool is_one_of(std::string_view word,
                             std::initializer_list<std::string_view> choices);
[[nodiscard]] bool has_word(std::string_view name, std::initializer_list<std::string_view> words);
/// Whether one of a name's words has this meaning in data/words.
[[nodiscard]] bool has_word_for(std::string_view meaning, std::string_view name);

/// The name that the user means: spelt exactly, or else the only one that differs just in case,
/// accents, punctuation, or small words such as "of" and "de".
[[nodiscard]] std::optional<std::string> match_name(const std::vector<std::string>& names,
                                                    std::string_view wanted);
/// Throws DataError, naming the flag and listing the columns, if there is no match.
[[nodiscard]] std::string require_column(const Table& table, std::string_view wanted,
                                         std::string_view flag);

/// Whether a column of this name holds identifiers, whose digits are not a quantity.
[[nodiscard]] bool names_identifiers(std::string_view name);

}  // namespace lnet
