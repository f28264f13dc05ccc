#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "base/known_words.hpp"
#include "ingest/names.hpp"

namespace lnet {

/// Whether a heading has a word that data/words/roles.csv gives that role. Headings run words
/// together, so a known word of five letters or more may also start or end one.
[[nodiscard]] inline bool has_role(std::string_view heading, const std::string& role) {
    const std::span<const std::string_view> known = words_for("role:" + role);
    return std::ranges::any_of(name_words(heading), [&](const std::string& word) {
        return std::ranges::any_of(known, [&](std::string_view part) {
            return word == part ||
                   (part.size() > 4 && (word.starts_with(part) || word.ends_with(part)));
        });
    });
}

}  // namespace lnet
