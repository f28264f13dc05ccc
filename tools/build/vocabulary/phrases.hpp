#pragma once

#include <optional>
#include <string_view>

#include "vocabulary/meaning.hpp"

// What values and headings mean, by data/words/values.csv and data/words/casualty_headings.csv.
namespace lnet::vocab {

/// What a word or a letter of the KABCO scale means. Nothing for a number.
[[nodiscard]] std::optional<Severity> severity_of_word(std::string_view text);

/// Nothing if the value is not understood, and 0 if it says that nothing was recorded.
[[nodiscard]] std::optional<Words> words_in_value(Kind kind, std::string_view text);

/// 1 or 0 for yes or no.
[[nodiscard]] std::optional<double> flag_value(std::string_view text);

/// Whether the whole heading says that the column holds that kind, as "Light conditions" does.
[[nodiscard]] bool names_kind(Kind kind, std::string_view heading);

/// Whether it has one of the words for `topic`: "person", or "unrelated" for such as the weather.
[[nodiscard]] bool mentions(std::string_view topic, std::string_view heading);

/// What a column of counts or flags is about.
struct Counted {
    Severity level = Severity::unknown;
    Words users = 0;           ///< `recorded` for others, such as motorists; 0 for everyone
    bool is_number = false;    ///< the heading says so; otherwise it may be a flag
    bool may_be_code = false;  ///< as "injury" is, unless it holds only 0 and 1
};

/// Nothing unless each word of the heading is known, as in "NUMBER OF PEDESTRIANS KILLED".
[[nodiscard]] std::optional<Counted> counted_by(std::string_view heading);

}  // namespace lnet::vocab
