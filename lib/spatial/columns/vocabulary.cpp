#include "columns/vocabulary.hpp"

#include <vector>

#include "base/text.hpp"

namespace lnet {
namespace {

/// The words that a focus names, for each of the vocabularies; all empty if it is a condition.
using FocusWords = std::array<std::vector<std::string>, vocabularies.size()>;

bool add_word(FocusWords& chosen, const std::string& word) {
    for (std::size_t kind = 0; kind < chosen.size(); ++kind) {
        if (std::ranges::count(split(vocabularies.at(kind).words, ' '), word) == 0) continue;
        if (std::ranges::count(chosen.at(kind), word) == 0) chosen.at(kind).push_back(word);
        return true;
    }
    return false;
}

FocusWords focus_words(std::string_view focus) {
    FocusWords chosen;
    for (const std::string& item : split(focus, ',')) {
        std::string word = to_lower(trim(item));
        std::ranges::replace_if(
            word, [](char c) { return c == ' ' || c == '-'; }, '_');
        if (word.ends_with('s') && word != "serious") word.pop_back();
        if (word == "severe") {
            add_word(chosen, "fatal");
            word = "serious";
        }
        if (!add_word(chosen, word)) return {};
    }
    return chosen;
}

std::string word_in_prose(const std::string& word) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 6> phrases{{
        {"injury", "injury of unknown degree"},
        {"damage", "damage only"},
        {"day", "daylight"},
        {"dark", "the dark"},
        {"dry", "a dry road"},
        {"wet", "a wet road"},
    }};
    for (const auto& [own, phrase] : phrases) {
        if (own == word) return std::string(phrase);
    }
    return word_label(word);
}

}  // namespace

std::string word_label(std::string word) {
    if (word == "snow_ice") return "snow or ice";
    std::ranges::replace(word, '_', ' ');
    return word;
}

std::string focus_condition(std::string_view focus) {
    const FocusWords chosen = focus_words(focus);
    std::vector<std::string> parts;
    for (std::size_t kind = 0; kind < chosen.size(); ++kind) {
        if (chosen.at(kind).empty()) continue;
        parts.push_back(std::string(vocabularies.at(kind).column) + " IN ('" +
                        join(chosen.at(kind), "', '") + "')");
    }
    return join(parts, " AND ");
}

std::string focus_in_words(std::string_view focus) {
    if (focus.empty()) return {};
    constexpr std::array<std::pair<const char*, const char*>, vocabularies.size()> links{
        {{" graded ", " or "},
         {" with a ", " or a "},
         {" of the type ", " or "},
         {" in ", " or "},
         {" on ", " or "}}};
    FocusWords chosen = focus_words(focus);
    std::string words;
    for (const std::size_t kind : {1U, 2U, 3U, 4U, 0U}) {
        std::vector<std::string>& own = chosen.at(kind);
        if (own.empty()) continue;
        std::ranges::transform(own, own.begin(), word_in_prose);
        words += (kind == 0 && !words.empty() ? "," : "") +
                 (links.at(kind).first + join(own, links.at(kind).second));
    }
    return words.empty() ? " where " + std::string(focus) : words;
}

}  // namespace lnet
