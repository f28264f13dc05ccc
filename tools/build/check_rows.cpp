#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "check_columns.hpp"
#include "ingest/cell_numbers.hpp"
#include "ingest/names.hpp"
#include "linkage/severity.hpp"

// The guesses that need only the accidents' rows.
namespace lnet::build {
namespace {

bool names_accident(std::string_view name) {
    return has_word(name, {"crash", "accident", "acc", "collision", "incident", "report", "case",
                           "unfall", "expediente"});
}

bool names_id(std::string_view name) {
    const bool is_other = has_word(
        name, {"of", "street", "st", "house", "road", "route", "point", "mile", "zip", "postcode",
               "grid", "node", "segment", "link", "location", "intersection", "officer"});
    return !is_other && (names_identifiers(name) ||
                         has_word(name, {"number", "num", "no", "nr", "numero", "index", "key",
                                         "crn", "crashid", "accnum", "caseid"}));
}

struct Repeats {
    std::size_t keys = 0, repeats = 0, unlike = 0;

    [[nodiscard]] bool are_one_accident() const { return unlike * 10 <= repeats; }
};

Repeats count_repeats(const Column& ids, const Column* second,
                      const std::vector<std::string>& occasions) {
    std::unordered_map<std::string, std::size_t> first_rows;
    Repeats count;
    for (std::size_t row = 0; row < ids.size(); ++row) {
        if (is_null_word(ids.text(row))) continue;
        const auto [first, is_new] = first_rows.try_emplace(
            ids.as_text(row) + "\n" + (second == nullptr ? "" : second->as_text(row)), row);
        ++(is_new ? count.keys : count.repeats);
        count.unlike += occasions[first->second] != occasions[row] ? 1U : 0U;
    }
    return count;
}

/// With its codes in order, the levels that so many codes usually stand for, from the rarest.
std::string meanings_of(const Counts& codes) {
    const std::map<std::size_t, std::vector<std::string>> scales{
        {3, {"fatal", "serious", "slight"}},
        {4, {"fatal", "serious", "slight", "damage"}},
        {5, {"fatal", "serious", "slight", "slight", "damage"}}};
    std::map<double, std::pair<std::string, std::size_t>> by_number;
    std::size_t total = 0;
    for (const auto& code : codes) {
        const std::optional<double> number = parse_number(code.first);
        if (!number) return {};
        by_number[*number] = code;
        total += code.second;
    }
    if (!scales.contains(by_number.size())) return {};
    Counts ordered;
    for (const auto& entry : by_number) ordered.push_back(entry.second);
    if (ordered.front().second > ordered.back().second)
        std::reverse(ordered.begin(), ordered.end());
    std::vector<std::string> meanings;
    for (std::size_t at = 0; at < ordered.size(); ++at) {
        if (at == 0 ? ordered[0].second * 20 > total : ordered[at].second <= ordered[at - 1].second)
            return {};
        meanings.push_back(ordered[at].first + "=" + scales.at(ordered.size())[at]);
    }
    return join(meanings, ",");
}

bool is_mode(std::string_view value) {
    return has_word(
        value, {"auto",       "automobile", "car",        "bicycle",    "bike",         "cycle",
                "cyclist",    "bicyclist",  "pedestrian", "motorcycle", "motorcyclist", "moped",
                "bus",        "truck",      "van",        "taxi",       "driver",       "passenger",
                "pieton",     "velo",       "voiture",    "peaton",     "bicicleta",    "turismo",
                "fussganger", "fahrrad",    "pkw",        "voetganger", "fiets"});
}

}  // namespace

Counts count_values(const Column& column, std::size_t most) {
    std::unordered_map<std::string, std::size_t> counts;
    for (std::size_t row = 0; row < column.size(); ++row) {
        if (!column.is_null(row)) ++counts[column.as_text(row)];
        if (counts.size() > most) return {};
    }
    counts.erase("");
    Counts sorted(counts.begin(), counts.end());
    std::sort(sorted.begin(), sorted.end(), [](const auto& a, const auto& b) {
        return std::tie(b.second, a.first) < std::tie(a.second, b.first);
    });
    return sorted;
}

std::string commonest(const Counts& counts, std::size_t shown) {
    std::vector<std::string> values;
    for (std::size_t at = 0; at < std::min(shown, counts.size()); ++at)
        values.push_back(counts[at].first);
    return list_names(values) + (counts.size() > shown ? ", ..." : "");
}

Guess guess_id(const Rows& rows) {
    Guess best;
    int best_rank = 0;
    for (const auto& [name, ids] : rows.cells.entries()) {
        // These number a file's rows, and start again in the next.
        if (!names_id(name) || has_word(name, {"objectid", "fid", "oid", "gid"})) continue;
        Repeats count = count_repeats(ids, nullptr, rows.occasions);
        if (count.keys * 8 < ids.size() || (count.keys + count.repeats) * 2 < ids.size()) continue;
        Guess guess{name, in_quotes(name)};
        if (!count.are_one_accident()) {
            if (rows.date_column.empty() || !(names_accident(name) || name_words(name).size() == 1))
                continue;
            guess = {name + "," + rows.date_column, in_quotes(name) + " with the date",
                     fmt::format("{} has one value for accidents on different days or at different "
                                 "places, so the command adds the date to it",
                                 in_quotes(name))};
            count = count_repeats(ids, &rows.cells[rows.date_column], rows.places);
            if (!count.are_one_accident()) continue;
        }
        guess.words += count.repeats == 0
                           ? ": each row is one accident"
                           : fmt::format(": {} in {}", count_of(count.keys, "accident"),
                                         count_of(count.keys + count.repeats, "row"));
        // An id that never repeats, beside one that does, is a casualty's.
        const int rank = 1 + (count.repeats > 0 ? 4 : 0) + (names_accident(name) ? 2 : 0) +
                         (guess.doubt.empty() ? 1 : 0);
        if (rank > best_rank) best = guess;
        best_rank = std::max(best_rank, rank);
    }
    return best;
}

SeverityGuess guess_severity(const Table& cells) {
    std::vector<std::string> usable, words, doubts;
    std::string values;
    for (const auto& [name, column] : cells.entries()) {
        const Counts counts = count_values(column, 16);
        Counts unclear;
        std::set<Severity> levels;
        for (const auto& value : counts) {
            const std::optional<Severity> level = severity_of_word(value.first);
            if (!level) unclear.push_back(value);
            if (level && value.first.size() > 1) levels.insert(*level);
        }
        const bool is_count = has_word(name, {"number", "num", "count", "total", "nb"}) ||
                              (has_word(name, {"injury"}) && !has_word(name, {"severity", "sev"}) &&
                               unclear.size() == counts.size());
        const bool has_words = levels.contains(Severity::fatal) && levels.size() > 1;
        if (counts.empty() || !(has_words || (names_severity(name) && !is_count))) continue;
        words.push_back(fmt::format("{} ({})", in_quotes(name), commonest(counts, 6)));
        const std::string meanings = meanings_of(unclear);
        if (!unclear.empty() && (meanings.empty() || (!values.empty() && meanings != values))) {
            doubts.push_back(fmt::format(
                "to use {0}, add --severity {0}, and say with --severity-values which of fatal, "
                "serious, slight, damage and unknown each of these means: {1}",
                in_quotes(name), commonest(unclear, 16)));
            continue;
        }
        usable.push_back(name);
        if (unclear.empty() || !values.empty()) continue;
        values = meanings;
        doubts.push_back(
            fmt::format("{} has codes; {} is a guess from how rare each is, so check it "
                        "against the code book",
                        in_quotes(name), values));
    }
    return {{join(usable, ","), join(words, "; "), join(doubts, "; ")}, values};
}

Guess guess_modes(const Table& cells) {
    std::vector<std::string> words;
    for (const auto& [name, column] : cells.entries()) {
        const Counts counts = count_values(column, 100);
        std::size_t all = 0, known = 0, kinds = 0;
        for (const auto& [value, count] : counts) {
            all += count;
            if (name_words(value).size() > 3 || !is_mode(value)) continue;
            known += count;
            ++kinds;
        }
        const bool is_named = has_word(name, {"mode"}) ||
                              (has_word(name, {"vehicle", "user"}) && has_word(name, {"type"}));
        if (counts.size() > 1 && (is_named || (kinds > 1 && known * 3 > all)))
            words.push_back(fmt::format("{} ({})", in_quotes(name), commonest(counts, 4)));
    }
    return {{}, join(words, "; ")};
}

}  // namespace lnet::build
