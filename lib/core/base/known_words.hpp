#pragma once

#include <span>
#include <string_view>
#include <vector>

// The headings and words that lnet knows. They are the rows of data/words/*.csv, built in.
namespace lnet {

/// The words that have a meaning, such as "road_name", in the order of their file. Throws
/// std::out_of_range for a meaning that no row has.
[[nodiscard]] std::span<const std::string_view> words_for(std::string_view meaning);

/// The meanings that start so, by the alphabet.
[[nodiscard]] std::vector<std::string_view> meanings_from(std::string_view prefix);

[[nodiscard]] bool is_word_for(std::string_view meaning, std::string_view word);

/// What follows the prefix in the first meaning, by the alphabet, that starts so and has the word:
/// "fatal" for "severity:" and "mortel". Empty if there is none.
[[nodiscard]] std::string_view meaning_of(std::string_view prefix, std::string_view word);

}  // namespace lnet
