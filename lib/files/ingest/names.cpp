#include "ingest/names.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/folding.hpp"
#include "base/known_words.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }
bool is_lower(char c) { return c >= 'a' && c <= 'z'; }

std::string loose_form(std::string_view name) {
    std::string form = fold(trim(name));
    std::erase_if(form, [](char c) { return c == ' ' || c == '_' || c == '-' || c == '\n'; });
    return form;
}

/// Without punctuation, and without small words between others. Signs that compare or count stay.
std::string bare_form(std::string_view name) {
    std::string text = fold(name);
    for (std::size_t at = 0; (at = text.find("’", at)) != std::string::npos;)
        text.replace(at, 3, " ");
    std::replace_if(
        text.begin(), text.end(),
        [](char c) {
            return !is_letter(c) && !is_digit(c) && (c & 0x80) == 0 && !contains("<>=+%#", {&c, 1});
        },
        ' ');
    std::vector<std::string> words = split(text, ' ');
    std::erase(words, "");
    std::string form;
    for (std::size_t at = 0; at < words.size(); ++at) {
        if (at > 0 && at + 1 < words.size() && is_word_for("small_word", words[at])) continue;
        if (!form.empty() && is_digit(form.back()) && is_digit(words[at][0])) form += ' ';
        form += words[at];
    }
    return form.empty() ? std::string(name) : form;
}

}  // namespace

std::vector<std::string> name_words(std::string_view name) {
    std::vector<std::string> words;
    char previous = ' ';
    for (const char c : without_accents(name)) {
        if (is_letter(c) || is_digit(c)) {
            const bool continues =
                is_digit(c) ? is_digit(previous)
                            : is_letter(previous) && !(is_upper(c) && is_lower(previous));
            if (!continues) words.emplace_back();
            words.back() += to_lower({&c, 1});
        }
        previous = c;
    }
    return words;
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> choices) {
    return std::find(choices.begin(), choices.end(), word) != choices.end();
}

bool has_word(std::string_view name, std::initializer_list<std::string_view> words) {
    const std::vector<std::string> own = name_words(name);
    return std::any_of(own.begin(), own.end(),
                       [&](const std::string& word) { return is_one_of(word, words); });
}

bool has_word_for(std::string_view meaning, std::string_view name) {
    const std::vector<std::string> own = name_words(name);
    return std::any_of(own.begin(), own.end(),
                       [&](const std::string& word) { return is_word_for(meaning, word); });
}

std::optional<std::string> match_name(const std::vector<std::string>& names,
                                      std::string_view wanted) {
    if (std::find(names.begin(), names.end(), wanted) != names.end()) return std::string(wanted);
    for (const auto form_of : {loose_form, bare_form}) {
        const std::string form = form_of(wanted);
        std::optional<std::string> match;
        for (const std::string& name : names) {
            if (form_of(name) != form) continue;
            if (match) return std::nullopt;
            match = name;
        }
        if (match) return match;
    }
    return std::nullopt;
}

std::string require_column(const Table& table, std::string_view wanted, std::string_view flag) {
    if (std::optional<std::string> name = match_name(table.names(), wanted)) return *name;
    throw DataError("{}: there is no column {}; the columns are: {}", flag, in_quotes(wanted),
                    list_names(table.names()));
}

bool names_identifiers(std::string_view name) {
    return has_word(name,
                    {"id", "oid", "fid", "uid", "gid", "uuid", "objectid", "ident", "identifier",
                     "identifiant", "identificador", "ref", "reference", "zip", "postcode"});
}

}  // namespace lnet
