#include "vocabulary/meaning.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "base/text.hpp"
#include "columns/vocabulary.hpp"

namespace lnet::vocab {
namespace {

std::optional<std::string> cell_text(Kind kind, const Meaning& meaning) {
    Words words = meaning.words.at(kind) & every_word;
    if (kind == severity) {
        words = word_of(meaning.worst());
    } else if (kind != user) {
        // Where rows differ, the later word is the more particular: ice before wet.
        const Words particular = words & ~word_named(kind, "other");
        words = std::bit_floor(particular != 0 ? particular : words);
    }
    if (words == 0 && (kind != user || meaning.words[user] == 0)) return std::nullopt;
    std::vector<std::string> names = words_of(kind);
    std::erase_if(names,
                  [&](const std::string& name) { return (word_named(kind, name) & words) == 0; });
    return join(names, ";");
}

}  // namespace

std::string kind_name(Kind kind) {
    const std::string_view column = vocabularies.at(kind).column;
    return std::string(column.substr(column.find('_') + 1));
}

const std::vector<std::string>& words_of(Kind kind) {
    static const auto all = [] {
        std::array<std::vector<std::string>, kinds.size()> words;
        for (const Kind one : kinds) words.at(one) = split(vocabularies.at(one).words, ' ');
        return words;
    }();
    return all.at(kind);
}

Words word_named(Kind kind, std::string_view word) {
    const std::vector<std::string>& words = words_of(kind);
    const auto found = std::ranges::find(words, word);
    return found == words.end() ? 0 : 1U << static_cast<unsigned>(found - words.begin());
}

void Meaning::add(const Meaning& other) {
    for (const Kind kind : kinds) words.at(kind) |= other.words.at(kind);
    // The rows of one accident repeat its counts.
    for (std::size_t at = 0; at < people.size(); ++at)
        people.at(at) = std::fmax(people.at(at), other.people.at(at));
}

Severity Meaning::worst() const {
    const Words known = words[severity] & every_word;
    if (known == 0) return Severity::unknown;
    const auto level = static_cast<Severity>(std::countr_zero(known));
    return (words[severity] & unclear) != 0 && level != Severity::fatal ? Severity::unknown : level;
}

Column word_column(Kind kind, std::span<const Meaning> meanings) {
    Column column(Column::Kind::text);
    std::map<Words, std::optional<std::string>> texts;
    for (const Meaning& meaning : meanings) {
        const auto [entry, is_new] = texts.try_emplace(meaning.words.at(kind));
        if (is_new) entry->second = cell_text(kind, meaning);
        if (const std::optional<std::string>& text = entry->second) {
            column.push_text(*text);
        } else {
            column.push_null();
        }
    }
    return column;
}

}  // namespace lnet::vocab
