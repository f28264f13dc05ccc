#include "work_dates.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <utility>

#include "base/text.hpp"
#include "ingest/cell_numbers.hpp"
#include "ingest/date_text.hpp"
#include "ingest/names.hpp"
#include "ingest/time_columns.hpp"
#include "ingest/times.hpp"
#include "work_columns.hpp"

namespace lnet::effect {
namespace {

using Headings = std::vector<std::string>;

/// One cell. Its first and last day, month or year are spelt as ingest/date_text.hpp reads them.
struct DateCell {
    enum class Kind { blank, dated, unfinished, unreadable };

    Kind kind = Kind::blank;
    std::string first = {}, last = {};
};

bool is_year(const std::string& word) { return word.size() == 4 && parse_month_or_year(word); }

/// 2018/19 or 2018-2019.
bool is_year_pair(const std::vector<std::string>& words) {
    return words.size() == 2 && is_year(words[0]) &&
           std::to_string(std::stoi(words[0]) + 1).ends_with(words[1]) && words[1].size() > 1;
}

/// A day, a month or a year, or empty. A season or a quarter gives its year.
std::string single_date(const std::string& text) {
    if (const std::optional<WrittenDate> date = parse_date(text))
        return date->moment(false) || date->moment(true) ? text : "";
    const std::vector<std::string> words = name_words(text);
    if (words.empty()) return "";
    if (text_has(text, "works_season") && words.size() <= 3) {
        const auto year = std::ranges::find_if(words, is_year);
        return year == words.end() ? "" : *year;
    }
    if (parse_month_or_year(text)) return text;
    // Spreadsheets write June 2013 as Jun-13. With a space it would be a day of some June.
    if (words.size() == 2 && is_letter(words[0][0]) && words[1].size() == 2 &&
        is_digit(words[1][0]) && text.find_first_of("-/'") != std::string::npos) {
        if (const std::optional<int> month = parse_month(words[0]))
            return fmt::format("{}-{:02}", full_year(std::stoi(words[1])), *month);
    }
    return "";
}

/// `has_year_pairs` says that 2011-12 is two years, and no month.
DateCell read_cell(const std::string& text, bool has_year_pairs) {
    using enum DateCell::Kind;
    if (is_null_word(text)) return {blank};
    if (text_has(text, "works_unfinished")) return {unfinished};
    // Databases write such years for "none" and for "not yet".
    if (const std::optional<WrittenDate> date = parse_date(text)) {
        if (date->year <= 1900) return {blank};
        if (date->year >= 2999) return {unfinished};
    }
    std::vector<std::string> words = name_words(text);
    const bool is_fiscal = words.size() > 1 && words[0] == "fy";
    if (is_fiscal) words.erase(words.begin());
    if (is_year_pair(words) && (has_year_pairs || is_fiscal))
        return {dated, words[0], std::to_string(std::stoi(words[0]) + 1)};
    // A fiscal year is named after the year in which it ends.
    if (is_fiscal && words.size() == 1 && is_digit(words[0][0]) &&
        (words[0].size() == 2 || is_year(words[0]))) {
        const int year = full_year(std::stoi(words[0]));
        return {dated, std::to_string(year - 1), std::to_string(year)};
    }
    for (const std::string_view dash : {" to ", " - ", "–", "-"}) {
        const std::size_t at = text.find(dash);
        if (at == std::string::npos) continue;
        const std::string first = single_date(std::string(trim(text.substr(0, at))));
        const std::string last = single_date(std::string(trim(text.substr(at + dash.size()))));
        if (!first.empty() && !last.empty()) return {dated, first, last};
    }
    const std::string date = single_date(text);
    return {date.empty() ? unreadable : dated, date, date};
}

std::vector<DateCell> read_cells(const Column& column) {
    bool has_year_pairs = false;
    for (std::size_t row = 0; row < column.size() && !has_year_pairs; ++row) {
        const std::string text = column.as_text(row);
        has_year_pairs = is_year_pair(name_words(text)) && !parse_month_or_year(text);
    }
    std::vector<DateCell> cells(column.size());
    for (std::size_t row = 0; row < cells.size(); ++row)
        cells[row] = read_cell(column.as_text(row), has_year_pairs);
    return cells;
}

bool is_plain(const std::string& heading) {
    return heading_has_only(
        heading, {"works_date", "works_year", "works_start", "works_end", "works_itself"});
}

/// The finest of a column's dates; nothing if it is no column of dates. Numbers could be prices or
/// distances, and so count only under a heading that says what they are.
std::optional<Precision> precision_of(const std::string& heading, const Column& column,
                                      bool takes_day_numbers) {
    constexpr std::size_t sample = 200;
    const bool says_date = heading_has(heading, "works_date") || heading_has(heading, "works_year");
    const bool plain = is_plain(heading);
    std::size_t dates = 0, others = 0;
    bool has_unfinished = false;
    Precision finest = Precision::year;
    for (std::size_t row = 0; row < column.size() && dates + others < sample; ++row) {
        const std::string text = column.as_text(row);
        const DateCell cell = read_cell(text, says_date && !parse_month_or_year(text));
        has_unfinished = has_unfinished || cell.kind == DateCell::Kind::unfinished;
        if (cell.kind == DateCell::Kind::blank || cell.kind == DateCell::Kind::unfinished) continue;
        const std::optional<double> number = parse_number(text);
        const bool is_day = parse_date(cell.first).has_value();
        const bool is_evident =
            number ? plain && (takes_day_numbers || *number < 2100.0 || *number > 1e5)
                   : plain || is_day || is_letter(text[0]);
        const bool is_date = cell.kind == DateCell::Kind::dated && (says_date || is_evident);
        // Under a plain heading, words may be other ways to say that the works go on.
        if (is_date || number || !plain) ++(is_date ? dates : others);
        if (is_date && !is_year(cell.first))
            finest = std::min(finest, is_day ? Precision::day : Precision::month);
    }
    const bool is_open_end =
        has_unfinished && others == 0 && plain && heading_has(heading, "works_end");
    return dates > others || is_open_end ? std::optional(finest) : std::nullopt;
}

/// The columns of dates, by what their headings say.
struct DateHeadings {
    explicit DateHeadings(const Table& cells) {
        // Beside dates that are spelt out, an end of 45000 is a distance, not a spreadsheet's day.
        const bool spells_days = std::ranges::any_of(
            cells.entries(),
            [](const Table::Entry& entry) { return holds_dates(entry.name, entry.column, false); });
        for (const Table::Entry& entry : cells.entries()) {
            if (heading_has(entry.name, "works_record") || names_identifiers(entry.name)) continue;
            const std::optional<Precision> own =
                precision_of(entry.name, entry.column, !spells_days);
            if (!own) continue;
            precisions.emplace(entry.name, *own);
            (heading_has(entry.name, "works_start") ? starts
             : heading_has(entry.name, "works_end") ? ends
                                                    : others)
                .push_back(entry.name);
        }
    }

    /// What happened goes before what was planned, and a day before a year. Empty if there is none.
    [[nodiscard]] std::string choose(Headings among, const char* what, const char* flag) const {
        const auto prefer = [&](const auto& test) {
            if (std::ranges::any_of(among, test)) std::erase_if(among, std::not_fn(test));
        };
        prefer([](const std::string& name) { return !heading_has(name, "works_plan"); });
        prefer([&](const std::string& name) { return precisions.at(name) < Precision::year; });
        prefer(is_plain);
        prefer([](const std::string& name) { return has_word(name, {"actual"}); });
        if (among.size() > 1)
            throw DataError("several columns could say when the works {}: {}; name one with {}",
                            what, list_names(among), flag);
        return among.empty() ? "" : among.front();
    }

    /// Beside an end, another date is the start only if its heading leaves no doubt.
    [[nodiscard]] std::string start(bool has_end) const {
        if (const std::optional<std::string> date = match_name(others, "date")) return *date;
        Headings among = starts.empty() ? others : starts;
        if (starts.empty() && has_end)
            std::erase_if(among, [&](const std::string& name) {
                return !is_plain(name) || precisions.at(name) == Precision::year;
            });
        return choose(among, "started", "--date");
    }

    Headings starts, ends, others;
    std::map<std::string, Precision> precisions;
};

std::vector<DateCell> cells_for(const Table& cells, const std::string& given, const char* flag,
                                DayOrder order, std::size_t rows) {
    if (given.empty()) return std::vector<DateCell>(rows);
    if (const Column* column = find_column(cells, given)) return read_cells(*column);
    DateCell cell = read_cell(given, false);
    if (cell.kind != DateCell::Kind::dated)
        throw DataError("{}: {} is neither a date nor a column; the columns are: {}", flag,
                        in_quotes(given), list_names(cells.names()));
    cell.first = moment_text(read_date(cell.first, order));
    cell.last = moment_text(read_date(cell.last, order));
    return {rows, cell};
}

/// All are read together, so that one date such as 25/03/2024 settles the order of the others.
std::vector<std::optional<Moment>> moments_of(const std::vector<std::string>& texts, DayOrder order,
                                              const Warn& warn) {
    Column days(Column::Kind::text);
    for (const std::string& text : texts)
        parse_date(text) ? days.push_text(text) : days.push_null();
    std::vector<std::optional<Moment>> moments =
        read_date_column("the dates", days, {order}, warn).times;
    for (std::size_t at = 0; at < texts.size(); ++at) {
        if (days.is_null(at) && !texts[at].empty()) moments[at] = read_date(texts[at], order);
    }
    return moments;
}

void set_dates(std::span<const DateCell> starts, std::span<const DateCell> ends, bool has_ends,
               DayOrder order, std::span<Work> works, const Warn& warn) {
    using enum DateCell::Kind;
    std::vector<std::string> texts;
    for (std::size_t row = 0; row < works.size(); ++row) {
        const DateCell& start = starts[row].kind == blank ? ends[row] : starts[row];
        texts.push_back(start.first);
        texts.push_back(ends[row].kind != blank     ? ends[row].last
                        : start.last == start.first ? ""
                                                    : start.last);
    }
    const std::vector<std::optional<Moment>> moments = moments_of(texts, order, warn);
    for (std::size_t row = 0; row < works.size(); ++row) {
        Work& work = works[row];
        work.start = moments[2 * row];
        work.end = moments[2 * row + 1];
        if (starts[row].kind == unfinished || ends[row].kind == unfinished) {
            work.left_out = "unfinished";
        } else if ((!work.start && starts[row].kind != blank) ||
                   (!work.end && ends[row].kind != blank)) {
            work.left_out = "unreadable date";
        } else if (work.start && starts[row].kind == blank) {
            work.add_note("it has no start, so the works are taken to have started at their end");
        } else if (work.start && has_ends && !work.end) {
            work.add_note("it has no end, so the works are taken to have ended on their date");
        }
    }
}

void leave_out_by_status(const Table& cells, std::span<Work> works) {
    for (const Table::Entry& entry : cells.entries()) {
        if (!heading_has_only(entry.name, {"works_status", "works_itself"}) ||
            !heading_has(entry.name, "works_status"))
            continue;
        for (std::size_t row = 0; row < works.size(); ++row) {
            const std::string status = entry.column.as_text(row);
            // Of a signal or a camera, these say that it is working.
            if (has_word(status, {"active", "current", "present"})) continue;
            if (text_has(status, "works_unfinished")) works[row].left_out = "unfinished";
        }
    }
}

}  // namespace

bool names_dates(const std::string& heading) {
    return heading_has(heading, "works_date") || heading_has(heading, "works_year") ||
           heading_has_only(heading, {"works_start", "works_end"});
}

std::string read_work_dates(const Table& cells, const Options& options, bool is_literal,
                            std::span<Work> works, const Warn& warn) {
    std::string start = options.date;
    std::string end = options.end;
    if (is_literal) {
        if (start.empty()) start = "date";
    } else if (start.empty() || (end.empty() && find_column(cells, start) != nullptr)) {
        const DateHeadings found(cells);
        if (end.empty() && !match_name(found.ends, start))
            end = found.choose(found.ends, "ended", "--end");
        if (start.empty()) start = found.start(!end.empty());
        if (start.empty() && end.empty())
            throw DataError(
                "no column has the dates of the works; name one, or give a date, with --date. The "
                "columns are: {}",
                list_names(cells.names()));
        if (start.empty()) start = std::exchange(end, "");
    }
    const DayOrder order = options.day_first     ? DayOrder::day_first
                           : options.month_first ? DayOrder::month_first
                                                 : DayOrder::unknown;
    set_dates(cells_for(cells, start, "--date", order, works.size()),
              cells_for(cells, end, "--end", order, works.size()), !end.empty(), order, works,
              warn);
    if (!is_literal) leave_out_by_status(cells, works);
    if (start == options.date && end == options.end) return "";
    return end.empty() ? fmt::format("The works are dated by {}.", in_quotes(start))
                       : fmt::format("The time of the works, from {} to {}, is left out.",
                                     in_quotes(start), in_quotes(end));
}

}  // namespace lnet::effect
