#include "ingest/street_key.hpp"

#include <algorithm>
#include <span>
#include <vector>

#include "base/folding.hpp"
#include "base/known_words.hpp"
#include "base/text.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

bool is_kind(std::string_view word) { return !meaning_of("street_kind:", word).empty(); }

/// Runs of letters and runs of digits. A number loses its leading zeros and the end of 1st or 5th.
std::vector<std::string> words_of(std::string_view name) {
    std::string text = fold(name);
    for (const std::string_view elided : {" d'", " l'", " d’", " l’"}) {
        for (std::size_t at = 0; (at = text.find(elided, at)) != std::string::npos;)
            text.replace(at + 2, elided.size() - 2, " ");
    }
    for (const std::string_view apostrophe : {"'", "’"}) {
        for (std::size_t at = 0; (at = text.find(apostrophe, at)) != std::string::npos;)
            text.erase(at, apostrophe.size());
    }
    for (const std::string_view gap : {"\u00a0", "–", "—"}) {
        for (std::size_t at = 0; (at = text.find(gap, at)) != std::string::npos;)
            std::fill_n(&text[at], gap.size(), ' ');
    }
    const auto is_in_word = [](char c) { return is_letter(c) || (c & 0x80) != 0; };
    std::vector<std::string> words;
    for (auto at = text.begin(); at != text.end();) {
        const bool follows_digit = at != text.begin() && is_digit(at[-1]);
        const auto end = is_digit(*at) ? std::find_if_not(at, text.end(), is_digit)
                                       : std::find_if_not(at, text.end(), is_in_word);
        std::string word(at, end);
        at = word.empty() ? at + 1 : end;
        if (word.empty() || (follows_digit && is_one_of(word, {"st", "nd", "rd", "th"}))) continue;
        word.erase(0, std::min(word.find_first_not_of('0'), word.size() - 1));
        words.push_back(std::move(word));
    }
    return words;
}

std::string in_full(std::span<const std::string> words, std::size_t at) {
    const std::string& word = words[at];
    if (const std::string_view point = meaning_of("street_compass:", word); !point.empty()) {
        // E Street is not East Street.
        const bool is_the_name = words.size() == 2 && is_kind(words[1 - at]);
        return is_the_name ? word : std::string(point);
    }
    if (word == "saint") return "street";  // St stands for both
    for (const std::string_view forms : {"street_kind:", "street_word:"}) {
        if (const std::string_view full = meaning_of(forms, word); !full.empty())
            return std::string(full);
    }
    return word.ends_with("str") ? word + "asse" : word;
}

/// Spaces count only between numbers, so that Fresh Pond is Freshpond.
std::string run_together(std::span<const std::string> words) {
    std::string key;
    for (const std::string& word : words) {
        if (!key.empty() && is_digit(key.back()) && is_digit(word[0])) key += ' ';
        key += word;
    }
    return key;
}

}  // namespace

StreetKey::StreetKey(std::string_view name) {
    std::vector<std::string> written = words_of(name);
    const bool has_kind = written.size() > 1 && is_kind(written.back());
    // Romance languages put the kind first, and then often an article: Carrer de la Marina.
    const std::string lead(written.size() > 1 && !has_kind ? meaning_of("street_lead:", written[0])
                                                           : "");
    if (!lead.empty()) {
        written.erase(
            std::remove_if(written.begin() + 1, written.end() - 1,
                           [](const std::string& word) { return is_word_for("small_word", word); }),
            written.end() - 1);
    }
    std::vector<std::string> words;
    words.reserve(written.size());
    for (std::size_t at = 0; at < written.size(); ++at) words.push_back(in_full(written, at));
    if (!lead.empty()) words[0] = lead;
    whole = run_together(words);
    stem = run_together(
        std::span(words).first(words.size() - (has_kind ? 1 : 0)).subspan(lead.empty() ? 0 : 1));
    if (has_kind && words.size() > 2 && is_digit(trim(name)[0]))
        unhoused = run_together(std::span(words).subspan(1));
    for (std::string& word : words) {
        if (const std::string_view full = meaning_of("street_short:", word); !full.empty())
            word = full;
    }
    spelt_out = run_together(words);
}

}  // namespace lnet
