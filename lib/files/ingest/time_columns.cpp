#include "ingest/time_columns.hpp"

#include <algorithm>
#include <functional>
#include <set>
#include <tuple>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "ingest/cell_numbers.hpp"
#include "ingest/clock_column.hpp"
#include "ingest/date_text.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

using Names = std::vector<std::string>;
using Words = std::initializer_list<std::string_view>;

const Words date_words{"date", "datetime", "timestamp", "fecha", "datum"};
const Words hour_words{"hour", "hr", "hora", "heure", "stunde", "ora"};
const Words clock_words{"time", "hora", "heure", "uhrzeit", "ora", "hour"};
const Words crash_words{"crash",  "accident",   "acc",      "collision", "incident",
                        "event",  "occurrence", "occurred", "occ",       "accidente",
                        "unfall", "incidente",  "siniestro"};
/// Of what befell the record, or someone in it, at another time.
const Words other_words{"update",    "updated",  "modified", "edit",       "edited",
                        "created",   "creation", "entry",    "entered",    "load",
                        "loaded",    "upload",   "uploaded", "export",     "extract",
                        "processed", "report",   "reported", "notified",   "notification",
                        "arrival",   "arrived",  "dispatch", "dispatched", "cleared",
                        "closed",    "death",    "birth",    "last"};

/// The share of a column's first cells that pass a test.
template <typename Test>
double share_such(const Column& column, const Test& test) {
    std::size_t seen = 0;
    std::size_t passed = 0;
    for (std::size_t row = 0; row < column.size() && seen < 100; ++row) {
        const std::string text = column.as_text(row);
        if (is_null_word(text)) continue;
        ++seen;
        passed += test(text) ? 1U : 0U;
    }
    return as_double(passed) / as_double(std::max<std::size_t>(1, seen));
}

/// Spreadsheets and databases keep a time of day as a time on their first day.
bool is_dated_clock(const std::string& text) {
    const std::optional<WrittenDate> date = parse_date(text);
    return date && date->seconds && date->year <= 1900;
}

/// Whether a name says one of these words, and no more than that it is the crash's.
bool is_plainly(const std::string& name, Words words) {
    const Names own = name_words(name);
    return has_word(name, words) &&
           std::all_of(own.begin(), own.end(), [&](const std::string& word) {
               return is_one_of(word, words) || is_one_of(word, crash_words) ||
                      is_digit(word.front()) ||
                      is_one_of(word, {"of", "the", "de", "del", "du", "c", "h", "hr", "hrs",
                                       "hhmm", "military", "local", "num", "number", "name"});
           });
}

template <typename Test>
Names such(Names names, const Test& test) {
    std::erase_if(names, std::not_fn(test));
    return names;
}

/// Those that pass a test, or all if none does.
template <typename Test>
Names preferring(const Names& names, const Test& test) {
    const Names passed = such(names, test);
    return passed.empty() ? names : passed;
}

bool is_own(const std::string& name) { return !has_word(name, other_words); }

Names likeliest(const Names& names) {
    return preferring(preferring(names, is_own),
                      [](const std::string& name) { return has_word(name, crash_words); });
}

/// Whether its dates come with times of day that are more than padding.
bool has_own_clock(const Column& column) {
    std::set<int> seen;
    const double timed = share_such(column, [&](const std::string& text) {
        const int seconds = parse_date(text).value_or(WrittenDate{}).seconds.value_or(0);
        seen.insert(seconds);
        return seconds % 3600 != 0;
    });
    return timed > 0.0 || seen.size() > 2;
}

bool have_same_days(const Column& a, const Column& b) {
    const auto key = [](const std::string& text) {
        const WrittenDate date = parse_date(text).value_or(WrittenDate{});
        return std::tuple(date.year, std::min(date.month, date.day),
                          std::max(date.month, date.day));
    };
    for (std::size_t row = 0; row < a.size(); row += 1 + a.size() / 500) {
        if (key(a.as_text(row)) != key(b.as_text(row))) return false;
    }
    return true;
}

/// The only column so named whose cells pass a test.
template <typename Test>
bool add_part(Names& parts, const Table& cells, Words words, const Test& test) {
    const Names found = likeliest(such(cells.names(), [&](const std::string& name) {
        return is_plainly(name, words) && share_such(cells[name], test) >= 0.9;
    }));
    if (found.size() == 1) parts.push_back(found.front());
    return found.size() == 1;
}

/// A year, and then a month and a day as far as the file has them.
Names find_parts(const Table& cells) {
    const auto is_within = [](double least, double most) {
        return [=](const std::string& text) {
            const double number = parse_number(text).value_or(-1.0);
            return number >= least && number <= most;
        };
    };
    const auto is_month = [](const std::string& text) { return parse_month(text).has_value(); };
    Names parts;
    if (!add_part(parts, cells,
                  {"year", "yr", "jahr", "an", "annee", "ano", "anio", "anno", "jaar"},
                  is_within(1900, 2100)) ||
        !add_part(parts, cells, {"month", "mnth", "monat", "mois", "mes", "mese", "maand"},
                  is_month) ||
        !add_part(parts, cells, {"day", "tag", "jour", "dia", "giorno", "dag"}, is_within(1, 31)))
        return parts;
    // A column that never passes 7 may count the days of the week.
    const std::vector<double> days = read_numbers(cells[parts.back()], {});
    if (std::none_of(days.begin(), days.end(), [](double day) { return day > 7.0 && day <= 31.0; }))
        parts.pop_back();
    return parts;
}

Names find_date(const Table& cells, const Warn& warn) {
    const Names dates = such(cells.names(), [&](const std::string& name) {
        return (has_word(name, date_words) || has_word(name, clock_words) ||
                has_word(name, {"data"})) &&
               holds_dates(name, cells[name]);
    });
    if (std::find(dates.begin(), dates.end(), "time") != dates.end())
        return {"time"};  // as lnet itself exports it
    Names chosen = likeliest(dates);
    if (chosen.size() > 1 &&
        std::all_of(chosen.begin() + 1, chosen.end(), [&](const std::string& name) {
            return have_same_days(cells[chosen[0]], cells[name]);
        }))
        chosen = {preferring(chosen, [&](const std::string& name) {
                      return has_own_clock(cells[name]);
                  }).front()};
    if (chosen.size() > 1 && is_own(chosen.front())) chosen.clear();
    if (such(dates, is_own).empty()) {
        const Names coarse = such(cells.names(), [&](const std::string& name) {
            return (name == "time" || is_plainly(name, date_words) ||
                    is_plainly(name, {"year", "month", "yearmonth"})) &&
                   share_such(cells[name], [&](const std::string& text) {
                       const std::optional<WrittenDate> date = parse_month_or_year(text);
                       return date && (date->months == 1 || !has_word(name, {"year"}));
                   }) >= 0.9;
        });
        const Names parts = find_parts(cells);
        if (coarse.size() == 1 && (parts.size() < 2 || coarse.front() == "time") &&
            parts.size() < 3)
            chosen = coarse;
        else if (!parts.empty())
            chosen = parts;
        else if (chosen.size() > 1)
            chosen.clear();
    }
    const Names others = such(
        dates, [&](const std::string& name) { return chosen.empty() || name != chosen.front(); });
    if (others.empty()) return chosen;
    warn(chosen.empty() ? fmt::format("times were not read, because several columns could be the "
                                      "date: {}; name one with --time",
                                      list_names(others))
                        : fmt::format("the date was taken from {}, not from {}; --time chooses",
                                      join(chosen, ", "), list_names(others)));
    return chosen;
}

/// Bare numbers are taken unasked only in a spelling that no duration or code would have.
bool is_surely_clock(const std::string& name, const Column& column) {
    if (holds_clocks(column, false)) return true;
    const std::vector<double> numbers = read_numbers(column, {});
    if (std::none_of(numbers.begin(), numbers.end(),
                     [](double n) { return n < 1900.0 || n > 2100.0; }))
        return false;  // years
    const ClockColumn::Spelling spelling = ClockColumn(column).spelling;
    return spelling == ClockColumn::Spelling::hhmm || spelling == ClockColumn::Spelling::hhmmss ||
           (spelling == ClockColumn::Spelling::hours && is_plainly(name, hour_words));
}

}  // namespace

bool holds_dates(const std::string& name, const Column& column, bool takes_numbers) {
    const bool named_date = takes_numbers && has_word(name, date_words);
    return share_such(column, [&](const std::string& text) {
               return (named_date || !parse_number(text)) && parse_date(text) &&
                      (has_word(name, date_words) || !is_dated_clock(text));
           }) > 0.5;
}

bool holds_clocks(const Column& column, bool takes_numbers) {
    return share_such(column, [&](const std::string& text) {
               if (const std::optional<double> number = parse_number(text))
                   return takes_numbers && *number >= 0.0 && *number <= 240000.0;
               return (contains(text, ":") && is_digit(text.front()) && !parse_date(text) &&
                       parse_clock(text)) ||
                      is_dated_clock(text);
           }) > 0.5;
}

std::vector<std::string> find_clock_columns(const Table& cells) {
    return such(cells.names(), [&](const std::string& name) {
        return (has_word(name, clock_words) || has_word(name, date_words)) &&
               holds_clocks(cells[name], is_plainly(name, clock_words));
    });
}

std::vector<std::string> find_time_columns(const Table& cells, const Warn& warn) {
    Names columns = find_date(cells, warn);
    const bool is_date = columns.size() == 1 && holds_dates(columns[0], cells[columns[0]]);
    if (is_date ? columns[0] == "time" || has_own_clock(cells[columns[0]]) : columns.size() != 3)
        return columns;
    const Names clocks =
        preferring(likeliest(such(find_clock_columns(cells),
                                  [&](const std::string& name) {
                                      return is_own(name) && is_surely_clock(name, cells[name]);
                                  })),
                   [&](const std::string& name) { return !has_word(name, {"hour"}); });
    if (clocks.size() != 1) return columns;
    columns.push_back(clocks.front());
    if (!is_date && has_word(clocks.front(), hour_words))
        add_part(columns, cells, {"minute", "min", "minuto"},
                 [](const std::string& text) { return parse_number(text).has_value(); });
    return columns;
}

}  // namespace lnet
