#include "ingest/times.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "ingest/cell_numbers.hpp"
#include "ingest/date_text.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

using Dates = std::vector<std::optional<WrittenDate>>;

std::optional<int> whole_number(const Column& column, std::size_t row) {
    const double number = parse_number(column.as_text(row)).value_or(-1.0);
    if (number < 0.0 || number > 9999.0 || number != std::floor(number)) return std::nullopt;
    return static_cast<int>(number);
}

Dates dates_from_parts(const Column& years, const Column& months, const Column& days) {
    Dates dates(years.size());
    for (std::size_t row = 0; row < dates.size(); ++row) {
        const std::optional<int> year = whole_number(years, row);
        const std::optional<int> month = parse_month(months.as_text(row));
        const std::optional<int> day = whole_number(days, row);
        if (!year || !month || !day) continue;
        WrittenDate& date = dates[row].emplace();
        date.year = full_year(*year);
        date.month = *month;
        date.day = *day;
    }
    return dates;
}

Dates dates_from_text(const Column& column) {
    Dates dates(column.size());
    std::size_t timed = 0;
    std::size_t at_midnight = 0;
    for (std::size_t row = 0; row < dates.size(); ++row) {
        dates[row] = parse_date(column.as_text(row));
        timed += dates[row] && dates[row]->seconds ? 1U : 0U;
        at_midnight += dates[row] && dates[row]->seconds == 0 ? 1U : 0U;
    }
    // Databases pad bare dates with a midnight that nobody recorded.
    if (timed > 1 && timed == at_midnight) {
        for (std::optional<WrittenDate>& date : dates) {
            if (date) date->seconds.reset();
        }
    }
    return dates;
}

DayOrder evident_order(const Dates& dates, const Sheet& sheet, const Column& written) {
    std::optional<std::size_t> day_first, month_first, unclear;
    for (std::size_t row = dates.size(); row-- > 0;) {
        if (!dates[row] || dates[row]->order == WrittenDate::Order::certain) continue;
        const WrittenDate& date = *dates[row];
        const bool as_day = iso_time(date.year, date.month, date.day, {}).has_value();
        const bool as_month = iso_time(date.year, date.day, date.month, {}).has_value();
        if (as_day != as_month) (as_day ? day_first : month_first) = row;
        if (as_day && as_month && date.day != date.month &&
            date.order == WrittenDate::Order::either) {
            unclear = row;
        }
    }
    const auto cite = [&](std::size_t row) {
        return fmt::format("{} in row {}", in_quotes(written.as_text(row)), sheet.lines[row]);
    };
    if (day_first && month_first) {
        throw DataError(
            "the dates are ambiguous: {} has the day first, but {} the month; give --day-first or "
            "--month-first",
            cite(*day_first), cite(*month_first));
    }
    if (unclear && !day_first && !month_first) {
        throw DataError(
            "the dates are ambiguous: {} could have the day or the month first; give --day-first "
            "or --month-first",
            cite(*unclear));
    }
    return month_first ? DayOrder::month_first : DayOrder::day_first;
}

/// Whether bare numbers are HHMM, in which 5 is five past midnight, rather than hours.
bool is_packed(const Column& clock) {
    for (std::size_t row = 0; row < clock.size(); ++row) {
        const int number = whole_number(clock, row).value_or(0);
        if (number >= 100 && number <= 2400 && number % 100 < 60) return true;
    }
    return false;
}

/// Returns how many rows have something in the column that is not a time of day.
std::size_t add_clock(Dates& dates, const Column& clock, const Column* minutes) {
    const bool packed = minutes == nullptr && is_packed(clock);
    std::size_t unknown = 0;
    for (std::size_t row = 0; row < dates.size(); ++row) {
        if (!dates[row]) continue;
        std::optional<int> seconds = parse_clock(clock.as_text(row), packed);
        if (!seconds && !clock.is_null(row)) ++unknown;
        if (seconds && minutes != nullptr) {
            const int minute = whole_number(*minutes, row).value_or(60);
            if (minute < 60 && *seconds % 3600 == 0) *seconds = *seconds % 86400 + 60 * minute;
        }
        if (seconds || dates[row]->seconds == 0) dates[row]->seconds = seconds;
        dates[row]->is_utc = false;
    }
    return unknown;
}

template <typename Parse>
bool starts_with_such(const Column& column, const Parse& parse) {
    std::size_t seen = 0;
    std::size_t read = 0;
    for (std::size_t row = 0; row < column.size() && seen < 100; ++row) {
        const std::string text = column.as_text(row);
        if (is_null_word(text)) continue;
        ++seen;
        read += parse(text) ? 1U : 0U;
    }
    return 2 * read > seen;
}

}  // namespace

Column read_times(const Sheet& sheet, const std::vector<std::string>& columns, DayOrder order,
                  const Warn& warn) {
    const auto column = [&](std::size_t at) -> const Column& { return sheet.cells[columns[at]]; };
    const std::size_t date_columns = columns.size() > 2 ? 3 : 1;
    Dates dates = date_columns == 3 ? dates_from_parts(column(0), column(1), column(2))
                                    : dates_from_text(column(0));
    if (order == DayOrder::unknown) order = evident_order(dates, sheet, column(0));
    if (columns.size() > date_columns) {
        const std::size_t unknown =
            add_clock(dates, column(date_columns), columns.size() == 5 ? &column(4) : nullptr);
        if (unknown > 0) {
            warn(fmt::format("{} with no readable time of day in {} kept the date alone",
                             count_of(unknown, "row"), in_quotes(columns[date_columns])));
        }
    }

    Column times(Column::Kind::text);
    std::vector<std::size_t> unread;
    std::size_t read = 0;
    bool any_utc = false;
    for (std::size_t row = 0; row < dates.size(); ++row) {
        std::optional<std::string> time;
        if (std::optional<WrittenDate>& date = dates[row]) {
            if (date->order != WrittenDate::Order::certain && order == DayOrder::month_first) {
                std::swap(date->day, date->month);
            }
            time = iso_time(date->year, date->month, date->day, date->seconds);
            any_utc = any_utc || (date->is_utc && date->seconds);
        }
        if (time) {
            times.push_text(*time);
            ++read;
        } else {
            times.push_null();
            if (!is_null_word(column(0).as_text(row))) unread.push_back(row);
        }
    }
    if (any_utc) warn("the times are in UTC and are kept so; hours of the day are not local ones");
    if (unread.empty()) return times;
    const std::string fault =
        fmt::format("{} no readable date in {}, such as {} in row {}",
                    count_of(unread.size(), "row has", "rows have"), join(columns, ", "),
                    in_quotes(column(0).as_text(unread[0])), sheet.lines[unread[0]]);
    if (unread.size() > read)
        throw DataError("{}; check --time, --day-first and --month-first", fault);
    warn(fault + "; their time is null");
    return times;
}

std::vector<std::string> find_time_columns(const Table& cells) {
    std::vector<std::string> dates;
    std::vector<std::string> clocks;
    for (const Table::Entry& entry : cells.entries()) {
        // A bare number, such as a spreadsheet's count of days, needs a name that leaves no doubt.
        const bool named_date =
            has_word(entry.name, {"date", "datetime", "timestamp", "fecha", "datum"});
        const auto is_date = [&](const std::string& text) {
            return (named_date || !parse_number(text)) && parse_date(text);
        };
        const auto is_clock = [](const std::string& text) {
            return contains(text, ":") && parse_clock(text);
        };
        if (!has_word(entry.name, {"date", "datetime", "timestamp", "time", "fecha", "datum",
                                   "data", "hora", "heure", "uhrzeit"})) {
            continue;
        }
        if (starts_with_such(entry.column, is_date)) {
            if (entry.name == "time") return {entry.name};  // as lnet itself exports it
            dates.push_back(entry.name);
        } else if (starts_with_such(entry.column, is_clock)) {
            clocks.push_back(entry.name);
        }
    }
    if (dates.size() != 1) return {};
    if (clocks.size() == 1) dates.push_back(clocks.front());
    return dates;
}

}  // namespace lnet
