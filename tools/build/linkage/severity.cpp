#include "linkage/severity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "assemble/row_keys.hpp"
#include "base/error.hpp"
#include "base/folding.hpp"
#include "base/text.hpp"
#include "ingest/cell_numbers.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

// Whole phrases, less their filler words, so that "non-fatal" is never taken for "fatal". In the
// order of Severity; English, French, Spanish, Portuguese, Italian, German and Dutch.
constexpr std::array<std::string_view, severity_count + 1> phrases = std::to_array<
    std::string_view>(
    {"|k|fatal|fatally|fatality|killed|dead|death|died|deceased|tue|mortel|mortal|muerto|muertos|"
     "fallecido|fallecidos|morto|mortale|deceduto|getotet|getotete|getoteten|todlich|dodelijk|",
     "|a|serious|seriously|very serious|moderately serious|less serious|severe|severely|major|"
     "incapacitating|disabling|hospitalised|hospitalized|hospitalisation|hospitalise|grave|graves|"
     "schwer|schwerverletzt|schwerverletzte|schwerverletzten|ernstig|zwaar|",
     "|b|c|slight|slightly|minor|minimal|light|moderate|possible|non incapacitating|"
     "nonincapacitating|non disabling|non serious|other visible|visible|complaint pain|leger|"
     "legers|leve|leves|ligeiro|lieve|leicht|leichtverletzt|leichtverletzte|leichtverletzten|"
     "licht|",
     "|o|pdo|damage|property damage|material damage|none|no|non|not|uninjured|unhurt|non casualty|"
     "indemne|materiel|dommages materiels|ileso|danos|danos materiales|illeso|incolume|unverletzt|"
     "sachschaden|ums|uitsluitend materiele schade|",
     "|u|unknown|unk|not known|not stated|not reported|not recorded|unreported|not applicable|"
     "missing|inconnu|desconocido|unbekannt|onbekend|"});

constexpr std::string_view fillers =
    "|injury|injuries|injured|suspected|apparent|crash|accident|collision|only|of|blesse|blesses|"
    "seulement|herido|heridos|solo|ferido|ferito|unfall|mit|verletzt|gewond|";

bool is_listed(std::string_view list, const std::string& item) {
    return contains(list, "|" + item + "|");
}

std::optional<Severity> severity_of_words(const std::vector<std::string>& words) {
    const std::string phrase = join(words, " ");
    for (std::size_t level = 0; level < phrases.size(); ++level) {
        if (is_listed(phrases[level], phrase)) return static_cast<Severity>(level);
    }
    return std::nullopt;
}

std::string value_key(std::string_view text) { return loose_key(fold(trim(text))); }

}  // namespace

std::optional<Severity> severity_of_word(std::string_view text) {
    const std::string lower = fold(text);
    if (lower != "none" && is_null_word(lower)) return Severity::unknown;
    std::vector<std::string> words = name_words(lower);
    // Alone, it answers a question such as "Fatal?", and does not say that nobody was hurt.
    if (words.size() == 1 && is_one_of(words[0], {"no", "non", "not"})) return std::nullopt;
    std::erase_if(words, [](const std::string& word) { return is_listed(fillers, word); });
    if (words.size() > 2 && words[0] == "non" && words[1] == "fatal")
        words.erase(words.begin(), words.begin() + 2);
    if (const std::optional<Severity> whole = severity_of_words(words)) return whole;
    // Words may carry their code, as in "Fatal (K)" or "2 - Serious", or a gloss in brackets.
    const std::size_t count = words.size();
    std::erase_if(words,
                  [](const std::string& word) { return word.size() == 1 || is_digit(word[0]); });
    if (words.size() < count) {
        if (const std::optional<Severity> bare = severity_of_words(words)) return bare;
    }
    if (lower.starts_with("property damage only")) return Severity::damage;
    return std::nullopt;
}

bool names_severity(std::string_view name) {
    return has_word(name,
                    {"severity", "sev", "kabco", "injury", "grav", "gravite", "gravedad", "gravita",
                     "gravidade", "lesividad", "schwere", "unfallschwere", "ukategorie", "afloop"});
}

SeverityScale::SeverityScale(const std::string& values) {
    if (values.empty()) return;
    for (const std::string& item : split(values, ',')) {
        const std::size_t equals = item.rfind('=');
        const std::string name = to_lower(trim(item.substr(equals + 1)));
        const Severity severity = severity_named(name).value_or(Severity::unknown);
        if (equals == std::string::npos || name != severity_name(severity)) {
            throw UsageError("--severity-values: {} is not VALUE={} or unknown", in_quotes(item),
                             fmt::join(severity_names, ", "));
        }
        const std::string value = item.substr(0, equals);
        if (stated_.try_emplace(value_key(value), severity).first->second != severity)
            throw UsageError("--severity-values: {} is given two meanings", in_quotes(value));
    }
}

std::optional<Severity> SeverityScale::find(std::string_view text) const {
    const auto stated = stated_.find(value_key(text));
    return stated != stated_.end() ? stated->second : severity_of_word(text);
}

std::vector<Severity> SeverityScale::read(const Sheet& sheet, const std::string& column,
                                          const std::vector<std::size_t>& rows) const {
    const Column& cells = sheet.cells[column];
    std::vector<Severity> severities(sheet.lines.size(), Severity::unknown);
    std::unordered_map<std::string, Severity> met;
    std::vector<std::string> unclear;
    for (const std::size_t row : rows) {
        const auto [entry, is_new] = met.try_emplace(cells.as_text(row), Severity::unknown);
        if (is_new) {
            const std::optional<Severity> found = find(entry->first);
            if (!found)
                unclear.push_back(
                    fmt::format("{} (row {})", in_quotes(entry->first), sheet.lines[row]));
            entry->second = found.value_or(Severity::unknown);
        }
        severities[row] = entry->second;
    }
    if (unclear.empty()) return severities;
    throw DataError(
        "--severity: in {}, these are codes or words of no sure meaning: {}; say what each means, "
        "as in --severity-values 1=fatal,2=serious,3=slight,4=damage,9=unknown",
        in_quotes(column), list_names(unclear));
}

Column severity_column(const std::vector<Severity>& severities) {
    Column column(Column::Kind::text);
    for (const Severity severity : severities) {
        if (severity == Severity::unknown) {
            column.push_null();
        } else {
            column.push_text(severity_name(severity));
        }
    }
    return column;
}

}  // namespace lnet
