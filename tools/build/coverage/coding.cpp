#include "coverage/coding.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text.hpp"
#include "columns/vocabulary.hpp"

namespace lnet::coverage {
namespace {

constexpr std::size_t most_values = 40, most_rows = 10000;

/// A column, or one of its words, that is recorded differently for a time.
struct Recoding {
    std::string column, word;
    Segment when;
    double factor = missing;
};

/// The series of each value of a column, from every so many rows. Nothing if they are too many to
/// be codes, or if they merely follow the date, as years do.
template <typename Value, typename Read>
std::vector<Series> value_series(const Column& column, const std::vector<std::size_t>& period_of,
                                 std::size_t periods, const Read& read) {
    std::vector<Value> values;
    std::vector<Series> series;
    std::vector<double> rows(periods, 0.0);
    const std::size_t stride = 1 + period_of.size() / most_rows;
    for (std::size_t row = 0; row < period_of.size(); row += stride) {
        if (period_of[row] == no_row) continue;
        ++rows[period_of[row]];
        if (column.is_null(row)) continue;
        const Value value = read(row);
        const auto at = static_cast<std::size_t>(std::find(values.begin(), values.end(), value) -
                                                 values.begin());
        if (at == most_values) return {};
        if (at == values.size()) {
            values.push_back(value);
            series.emplace_back(periods);
        }
        ++series[at][period_of[row]].hits;
    }
    std::size_t mixed = 0;
    for (std::size_t period = 0; period < periods; ++period) {
        bool is_mixed = false;
        for (Series& one : series) {
            one[period].trials = rows[period];
            is_mixed = is_mixed || (one[period].hits > 0.0 && one[period].hits < rows[period]);
        }
        mixed += is_mixed ? 1U : 0U;
    }
    if (4 * mixed < periods) series.clear();
    return series;
}

/// Whether a value is common, and yet missing from a period that should have had it.
bool may_vanish(const Series& series) {
    Share all;
    for (const Share share : series) all += share;
    double absent = 0.0, longest = 0.0;
    for (const Share share : series) {
        absent = share.value() <= 0.1 * all.value() ? absent + share.trials : 0.0;
        longest = std::max(longest, absent);
    }
    return all.value() >= 0.02 && longest * all.value() >= 8.0;
}

void add_column(const Table::Entry& entry, const Periods& periods,
                const std::vector<std::size_t>& period_of, std::vector<Recoding>& found) {
    const Column& column = entry.column;
    const std::vector<Series> values =
        column.is_numeric()
            ? value_series<double>(column, period_of, periods.size(),
                                   [&](std::size_t row) { return column.numbers()[row]; })
            : value_series<std::string_view>(column, period_of, periods.size(),
                                             [&](std::size_t row) { return column.text(row); });
    for (const Series& series : values) {
        if (!may_vanish(series)) continue;
        const std::vector<Segment> segments = find_segments(series, periods.cycle(), 20.0);
        for (std::size_t at = 1; at < segments.size(); at += 2) {
            const Segment &before = segments[at - 1], &after = segments[at];
            const Segment& common = before.share.value() > after.share.value() ? before : after;
            // A value that is common for less than a year may be the weather, or a campaign.
            if (common.share.value() >= 0.05 && common.periods >= as_double(periods.cycle()))
                found.push_back({entry.name, "", after});
        }
    }
}

void add_words(const Vocabulary& vocabulary, const Column& column, const Periods& periods,
               const std::vector<std::size_t>& period_of, std::vector<Recoding>& found) {
    std::map<std::string_view, std::vector<double>> by_cell;
    Series none(periods.size());
    for (std::size_t row = 0; row < period_of.size(); ++row) {
        if (period_of[row] == no_row) continue;
        ++by_cell.try_emplace(column.text(row), periods.size()).first->second[period_of[row]];
        none[period_of[row]].add(false);
    }
    for (const std::string& word : split(vocabulary.words, ' ')) {
        if (word == "snow_ice" || word == "other") continue;  // some winters have no snow
        Series series = none;
        for (const auto& [cell, counts] : by_cell) {
            const std::vector<std::string> words = split(cell, ';');
            if (std::find(words.begin(), words.end(), word) == words.end()) continue;
            for (std::size_t at = 0; at < counts.size(); ++at) series[at].hits += counts[at];
        }
        const std::vector<Segment> segments = find_segments(series, periods.cycle(), 2.5);
        Segment usual;
        for (const Segment& segment : segments) {
            if (segment.periods >= as_double(periods.cycle()) && segment.rate() > usual.rate())
                usual = segment;
        }
        const double limit = word == "wet" ? 0.02 : 1.0 / 3.0;  // and some summers little rain
        for (const Segment& segment : segments) {
            if (segment.share.value() < limit * usual.share.value() &&
                segment.rate() < limit * usual.rate())
                found.push_back({std::string(vocabulary.column), word, segment,
                                 segment.share.value() / usual.share.value()});
        }
    }
}

/// Whether two times begin or end together, other than at the ends of the record.
bool share_a_date(const Segment& a, const Segment& b, const Periods& periods) {
    for (const std::size_t one : {a.begin, a.end}) {
        for (const std::size_t other : {b.begin, b.end}) {
            if (std::min(one, other) > 0 && std::max(one, other) < periods.size() &&
                std::max(one, other) - std::min(one, other) <= periods.cycle() / 4)
                return true;
        }
    }
    return false;
}

std::string and_list(std::vector<std::string> names, const std::string& conjunction) {
    if (names.size() > 5) {
        const std::size_t others = names.size() - 4;
        names.resize(4);
        names.push_back(fmt::format("{} others", others));
    }
    const std::string last = names.back();
    names.pop_back();
    return names.empty() ? last : fmt::format("{} {} {}", join(names, ", "), conjunction, last);
}

/// Names columns and lnet's own words, but never an input's values, which may be personal.
std::string recoding_note(const std::vector<Recoding>& change, const Periods& periods) {
    const Segment& when = change.front().when;
    std::vector<std::string> words, columns;
    double most = 0.0;
    for (const Recoding& one : change) {
        std::vector<std::string>& names = one.word.empty() ? columns : words;
        const std::string name = one.word.empty() ? in_quotes(one.column) : word_label(one.word);
        if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
        most = std::fmax(most, one.factor);
    }
    if (words.empty()) {
        const bool is_passing = change.size() == 1 && when.end < periods.size();
        return fmt::format("the coding of {} {}", and_list(columns, "and"),
                           is_passing ? "is different " + periods.words(when)
                                      : "changes in " + periods.name(when.begin));
    }
    return fmt::format("{} accidents are coded as {} {}, unlike in the rest of the record",
                       most == 0.0   ? "no"
                       : most < 0.05 ? "almost no"
                                     : "far fewer",
                       and_list(words, "or"), periods.words(when));
}

}  // namespace

std::vector<Finding> find_recodings(const Table& events, const Periods& periods,
                                    const std::vector<std::size_t>& period_of,
                                    const std::vector<Finding>& known) {
    std::vector<Recoding> found;
    for (const Vocabulary& vocabulary : vocabularies) {
        const Column* column = events.find(vocabulary.column);
        if (column != nullptr && !column->is_numeric())
            add_words(vocabulary, *column, periods, period_of, found);
    }
    const std::vector<std::string> own = split("edge offset x y snap time", ' ');
    for (const Table::Entry& entry : events.entries()) {
        if (!entry.name.starts_with("build_") &&
            std::find(own.begin(), own.end(), entry.name) == own.end())
            add_column(entry, periods, period_of, found);
    }
    // A silent district takes its own name out of the records, and regrading moves "serious".
    std::erase_if(found, [&](const Recoding& one) {
        return std::any_of(known.begin(), known.end(), [&](const Finding& other) {
            if (!one.word.empty()) return other.column == one.column && other.value == one.word;
            const int day = periods.first_day(one.when);
            return other.kind == "gap" && !other.edges.empty() &&
                   std::min(std::abs(day - other.from), std::abs(day - other.until)) < 70;
        });
    });
    std::vector<std::vector<Recoding>> changes;
    for (const Recoding& one : found) {
        auto change = std::find_if(changes.begin(), changes.end(), [&](const auto& others) {
            const Segment& lead = others.front().when;
            return share_a_date(lead, one.when, periods) &&
                   (one.word.empty() || (lead.begin == one.when.begin && lead.end == one.when.end));
        });
        if (change == changes.end()) change = changes.emplace(changes.end());
        if (std::none_of(change->begin(), change->end(), [&](const Recoding& other) {
                return other.column == one.column && other.word == one.word;
            }))
            change->push_back(one);
    }
    std::vector<Finding> findings;
    for (const std::vector<Recoding>& change : changes) {
        const std::string note = recoding_note(change, periods);
        for (const Recoding& one : change)
            findings.push_back({"coding", periods.first_day(one.when), periods.last_day(one.when),
                                note, one.factor, one.column, one.word});
    }
    return findings;
}

}  // namespace lnet::coverage
