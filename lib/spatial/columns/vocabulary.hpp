#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

namespace lnet {

/// A column of events whose values are lnet's own words, whatever the file called them.
struct Vocabulary {
    std::string_view column, label;
    std::string_view words;  ///< with spaces between
};

inline constexpr std::array<Vocabulary, 5> vocabularies{{
    {"build_severity", "Severity", "fatal serious slight injury damage"},
    {"build_user", "Road user", "pedestrian cyclist motorcyclist heavy_vehicle"},
    {"build_collision", "Collision",
     "angle turning rear_end head_on sideswipe single_vehicle parked pedestrian animal other"},
    {"build_light", "Light", "day twilight dark"},
    {"build_surface", "Surface", "dry wet snow_ice"},
}};

/// Null for any other column.
[[nodiscard]] inline const Vocabulary* vocabulary_of(std::string_view column) {
    const auto* const found =
        std::find_if(vocabularies.begin(), vocabularies.end(),
                     [&](const Vocabulary& one) { return one.column == column; });
    return found == vocabularies.end() ? nullptr : found;
}

/// A word as a reader would write it: "rear end".
[[nodiscard]] std::string word_label(std::string word);

/// The SQL for a focus in words, such as severe,pedestrian,cyclist: any of the words of each kind
/// that it names. Empty if the focus is not such a list.
[[nodiscard]] std::string focus_condition(std::string_view focus);

/// What follows "accidents" in a title: " with a pedestrian or a cyclist", or " where " and the
/// condition. Empty if there is no focus.
[[nodiscard]] std::string focus_in_words(std::string_view focus);

}  // namespace lnet
