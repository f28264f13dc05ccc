#include "ingest/time_columns.hpp"

#include <algorithm>
#include <functional>
#include <optional>
#include <set>
#include <tuple>

#include "base/known_words.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "ingest/cell_numbers.hpp"
#include "ingest/clock_column.hpp"
#include "ingest/date_text.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

using Names = std::vector<std::string>;

bool names_date(const std::string& name) { return has_word_for("time_date", name); }
bool names_clock(const std::string& name) {
    return has_word_for("time_clock", name) || has_word_for("time_hour", name);
}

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

/// 15:00:00-15:59:00, in which parse_date would find a date.
bool is_hour_band(const std::string& text) { return std::ranges::count(text, ':') > 3; }

/// Too long for a code such as 12-3-16, and too short for a sentence.
bool is_full_date(const std::string& text) {
    if (text.size() < 8 || text.size() > 35 || !is_digit(text.front()) || parse_number(text))
        return false;
    const std::optional<WrittenDate> date = parse_date(text);
    return date && date->year > 1900 && contains(text, std::to_string(date->year)) &&
           (date->moment(false) || date->moment(true));
}

/// A unit of time as in data/words, and the next larger one, as in "day of month".
struct TimeUnit {
    std::string_view own, within;
};
constexpr TimeUnit date_unit{"time_date", ""}, year_unit{"time_year", ""},
    month_unit{"time_month", "time_year"}, day_unit{"time_day", "time_month"},
    hour_unit{"time_hour", "time_day"}, clock_unit{"time_clock", "time_day"},
    minute_unit{"time_minute", "time_hour"};

/// What a name says besides a unit of time and that it is the accident's: nothing for "Dia de mes",
/// and "u" for UJAHR. No value if it does not name the unit.
std::optional<std::string> besides(const std::string& name, TimeUnit unit) {
    const Names words = name_words(name);
    std::string rest;
    bool is_named = false;
    for (const std::string& word : words) {
        // A shapefile cuts its headings to ten letters.
        const bool may_be_cut = name.size() == 10 && &word == &words.back();
        const auto means = [&](std::string_view meaning) {
            return std::ranges::any_of(words_for(meaning), [&](std::string_view known) {
                return may_be_cut && word.size() > 1 ? known.starts_with(word) : known == word;
            });
        };
        std::string_view other = word;
        if (means(unit.own)) {
            is_named = true;
            continue;
        }
        if (is_named && !unit.within.empty() && means(unit.within)) continue;
        for (const std::string_view known : words_for(unit.own)) {
            if (is_named || known.size() < 3 || !other.ends_with(known)) continue;
            other.remove_suffix(known.size());
            is_named = true;
        }
        if (!is_digit(word.front()) && !is_word_for("time_of_accident", other) &&
            !is_word_for("time_qualifier", other) && !is_word_for("small_word", other))
            rest += other;
    }
    return is_named ? std::optional(rest) : std::nullopt;
}

bool is_plainly(const std::string& name, TimeUnit unit) { return besides(name, unit) == ""; }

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

bool is_own(const std::string& name) { return !has_word_for("time_of_other", name); }

Names likeliest(const Names& names) {
    return preferring(preferring(names, is_own), [](const std::string& name) {
        return has_word_for("time_of_accident", name);
    });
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

/// The only column that names the unit and `prefix`, and whose cells pass a test. Numbers are
/// taken before names.
template <typename Test>
bool add_part(Names& parts, const Table& cells, TimeUnit unit, const std::string& prefix,
              const Test& test) {
    const Names named = such(cells.names(), [&](const std::string& name) {
        return besides(name, unit) == prefix && share_such(cells[name], test) >= 0.9;
    });
    const Names found = preferring(likeliest(named), [&](const std::string& name) {
        return share_such(cells[name], [](const std::string& text) {
                   return parse_number(text).has_value();
               }) > 0.5;
    });
    if (found.size() == 1) parts.push_back(found.front());
    return found.size() == 1;
}

auto is_within(double least, double most) {
    return [=](const std::string& text) {
        const double number = parse_date_part(text).value_or(-1);
        return number >= least && number <= most;
    };
}

/// A year and a month, with no prefix or else with the same one. A year alone must have none.
Names find_year_and_month(const Table& cells) {
    const auto is_month = [](const std::string& text) {
        const int month = parse_month(text).value_or(0);
        return month >= 1 && month <= 12;
    };
    const auto is_year = [](const std::string& text) {
        return is_within(1900, 2100)(text) || is_within(0, 99)(text);
    };
    std::set<std::string> prefixes{""};
    for (const std::string& name : such(cells.names(), is_own))
        prefixes.insert(besides(name, year_unit).value_or(""));
    std::vector<Names> pairs;
    for (const std::string& prefix : prefixes) {
        Names parts;
        if (!add_part(parts, cells, year_unit, prefix, is_year) ||
            !add_part(parts, cells, month_unit, prefix, is_month))
            continue;
        if (prefix.empty()) return parts;
        pairs.push_back(parts);
    }
    Names year;
    add_part(year, cells, year_unit, "", is_within(1900, 2100));
    return pairs.size() == 1 && year.empty() ? pairs.front() : year;
}

/// A year, and then a month and a day as far as the file has them.
Names find_parts(const Table& cells) {
    Names parts = find_year_and_month(cells);
    if (parts.size() < 2 || !add_part(parts, cells, day_unit,
                                      besides(parts[0], year_unit).value_or(""), is_within(1, 31)))
        return parts;
    // A column that never passes 7 may count the days of the week.
    const std::vector<double> days = read_numbers(cells[parts.back()], {});
    if (std::none_of(days.begin(), days.end(), [](double day) { return day > 7.0 && day <= 31.0; }))
        parts.pop_back();
    return parts;
}

Names find_date(const Table& cells, const Warn& warn) {
    Names dates = such(cells.names(), [&](const std::string& name) {
        return (names_date(name) || names_clock(name) || has_word_for("time_date_or_data", name) ||
                is_plainly(name, date_unit)) &&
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
            return (name == "time" || is_plainly(name, date_unit) || is_plainly(name, year_unit) ||
                    is_plainly(name, month_unit) ||
                    is_word_for("time_year", besides(name, month_unit).value_or(""))) &&
                   share_such(cells[name], [&](const std::string& text) {
                       const std::optional<WrittenDate> date = parse_month_or_year(text);
                       return date && (date->months == 1 || !besides(name, year_unit));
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
        // Under a heading in another language, or one that is run together.
        if (dates.empty() && chosen.size() < 3) {
            const Names full = such(cells.names(), [&](const std::string& name) {
                return is_own(name) && !names_identifiers(name) &&
                       share_such(cells[name], is_full_date) >= 0.95;
            });
            if (full.size() == 1) chosen = full;
            if (chosen.empty()) dates = full;
        }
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
bool is_surely_clock(const std::string& name, const Column& column, const std::string& prefix) {
    if (holds_clocks(column, false)) return true;
    const std::vector<double> numbers = read_numbers(column, {});
    if (std::none_of(numbers.begin(), numbers.end(),
                     [](double n) { return n < 1900.0 || n > 2100.0; }))
        return false;  // years
    const ClockColumn::Spelling spelling = ClockColumn(column).spelling;
    return spelling == ClockColumn::Spelling::hhmm || spelling == ClockColumn::Spelling::hhmmss ||
           (spelling == ClockColumn::Spelling::hours && besides(name, hour_unit) == prefix);
}

}  // namespace

bool holds_dates(const std::string& name, const Column& column, bool takes_numbers) {
    const bool named_date = takes_numbers && names_date(name);
    return share_such(column, [&](const std::string& text) {
               if (is_hour_band(text)) return false;
               return (named_date || !parse_number(text)) && parse_date(text) &&
                      (names_date(name) || !is_dated_clock(text));
           }) > 0.5;
}

bool holds_clocks(const Column& column, bool takes_numbers) {
    return share_such(column, [&](const std::string& text) {
               if (const std::optional<double> number = parse_number(text))
                   return takes_numbers && *number >= 0.0 && *number <= 240000.0;
               return (contains(text, ":") && is_digit(text.front()) &&
                       (is_hour_band(text) || !parse_date(text)) && parse_clock(text)) ||
                      is_dated_clock(text);
           }) > 0.5;
}

std::vector<std::string> find_clock_columns(const Table& cells, const std::string& prefix) {
    return such(cells.names(), [&](const std::string& name) {
        const bool is_plain = is_plainly(name, clock_unit) || is_plainly(name, hour_unit) ||
                              besides(name, clock_unit) == prefix ||
                              besides(name, hour_unit) == prefix;
        return (is_plain || names_clock(name) || names_date(name)) &&
               holds_clocks(cells[name], is_plain);
    });
}

std::vector<std::string> find_time_columns(const Table& cells, const Warn& warn) {
    Names columns = find_date(cells, warn);
    const bool is_date = columns.size() == 1 && holds_dates(columns[0], cells[columns[0]]);
    if (is_date ? columns[0] == "time" || has_own_clock(cells[columns[0]]) : columns.size() != 3)
        return columns;
    const std::string prefix = is_date ? "" : besides(columns[0], year_unit).value_or("");
    Names clocks = preferring(
        likeliest(such(find_clock_columns(cells, prefix),
                       [&](const std::string& name) {
                           return is_own(name) && is_surely_clock(name, cells[name], prefix);
                       })),
        [&](const std::string& name) { return besides(name, clock_unit).has_value(); });
    if (clocks.empty() && is_date && !names_date(columns[0]) && !names_clock(columns[0])) {
        clocks = such(cells.names(), [&](const std::string& name) {
            return is_own(name) && holds_clocks(cells[name], false);
        });
    }
    if (clocks.size() != 1) return columns;
    columns.push_back(clocks.front());
    if (!is_date && besides(clocks.front(), hour_unit))
        add_part(columns, cells, minute_unit, prefix,
                 [](const std::string& text) { return parse_number(text).has_value(); });
    return columns;
}

}  // namespace lnet
