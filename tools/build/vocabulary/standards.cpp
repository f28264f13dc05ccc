#include "vocabulary/standards.hpp"

#include <algorithm>

#include "assemble/row_keys.hpp"
#include "base/folding.hpp"
#include "base/known_words.hpp"
#include "base/text.hpp"
#include "ingest/names.hpp"

namespace lnet::vocab {
namespace {

/// HEADING|HEADING=CODE|CODE in a data file, as far as a table has those headings.
struct CodeRule {
    std::vector<std::string> headings, codes;

    CodeRule(std::string_view text, const std::map<std::string, std::string>& by_letters) {
        const std::vector<std::string> sides = split(text, '=');
        for (const std::string& letters : split(sides[0], '|')) {
            if (by_letters.contains(letters)) headings.push_back(by_letters.at(letters));
        }
        if (sides.size() > 1) codes = split(sides[1], '|');
    }

    /// Whether the table has such a column and, if a code is named, that code in it.
    [[nodiscard]] bool is_met(const Table& cells) const {
        if (headings.empty() || codes.empty()) return !headings.empty();
        const Column& column = cells[headings[0]];
        for (std::size_t row = 0; row < column.size(); ++row) {
            if (code_key(column.as_text(row)) == codes[0]) return true;
        }
        return false;
    }
};

}  // namespace

std::string code_key(std::string_view text) { return loose_key(fold(trim(text))); }

std::map<std::pair<std::string, Kind>, StandardColumn> standard_columns(const Table& cells) {
    std::map<std::string, std::string> by_letters;
    for (const std::string& name : cells.names()) by_letters[join(name_words(name), "")] = name;
    const auto is_proof = [&](std::string_view sign) {
        return std::ranges::all_of(split(sign, '+'), [&](const std::string& part) {
            return CodeRule(part, by_letters).is_met(cells);
        });
    };
    std::map<std::pair<std::string, Kind>, StandardColumn> columns;
    for (const std::string_view signs : meanings_from("standard:")) {
        if (std::ranges::none_of(words_for(signs), is_proof)) continue;
        const std::string standard(signs.substr(signs.find(':') + 1));
        for (const Kind kind : kinds) {
            const std::string prefix = standard + ":" + kind_name(kind) + ":";
            for (const std::string_view meaning : meanings_from(prefix)) {
                const std::string_view word = meaning.substr(prefix.size());
                const Words words = word == "unknown" ? 0 : word_named(kind, word) | recorded;
                for (const std::string_view text : words_for(meaning)) {
                    const CodeRule rule(text, by_letters);
                    for (const std::string& heading : rule.headings) {
                        StandardColumn& column = columns[{heading, kind}];
                        column.standard = standard.substr(0, standard.find(' '));
                        if (rule.codes.empty()) column.counts = words;
                        for (const std::string& code : rule.codes) column.codes[code] = words;
                    }
                }
            }
        }
    }
    return columns;
}

}  // namespace lnet::vocab
