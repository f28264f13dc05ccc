#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/numbers.hpp"
#include "base/severity.hpp"
#include "base/table.hpp"

// What a row, or an accident, means in the words of columns/vocabulary.hpp.
namespace lnet::vocab {

/// In the order of `vocabularies`.
enum Kind : std::uint8_t { severity, user, collision, light, surface };
inline constexpr std::array kinds{severity, user, collision, light, surface};

/// "user", as in --define and the data files.
[[nodiscard]] std::string kind_name(Kind kind);
[[nodiscard]] const std::vector<std::string>& words_of(Kind kind);

/// A set of one kind's words: a bit for each, in their order, and the flags below.
using Words = std::uint32_t;
inline constexpr Words computed = 1U << 29U;  ///< from the sun
inline constexpr Words recorded = 1U << 30U;  ///< understood, though it may be none of the words
inline constexpr Words unclear = 1U << 31U;   ///< a severity that is not understood
inline constexpr Words every_word = computed - 1;

/// 0 if the kind has no such word.
[[nodiscard]] Words word_named(Kind kind, std::string_view word);
[[nodiscard]] constexpr Words word_of(Severity level) {
    return level == Severity::unknown ? 0 : 1U << static_cast<unsigned>(level);
}

/// The columns of the numbers of people, in the order of Severity.
inline constexpr std::array people_columns{"build_killed", "build_seriously_injured"};

struct Meaning {
    std::array<Words, kinds.size()> words{};
    std::array<double, people_columns.size()> people{missing, missing};

    /// Takes in another row of the same accident.
    void add(const Meaning& other);
    /// The worst. Unknown if a row that is not understood could be worse.
    [[nodiscard]] Severity worst() const;
};

/// A kind's column. Road users are a list, which is empty if they are recorded and none has a word.
[[nodiscard]] Column word_column(Kind kind, std::span<const Meaning> meanings);

}  // namespace lnet::vocab
