#include "ingest/times.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "ingest/cell_numbers.hpp"
#include "ingest/clock_column.hpp"
#include "ingest/date_text.hpp"
#include "ingest/names.hpp"
#include "ingest/placeholder_clocks.hpp"
#include "ingest/time_zone.hpp"
#include "ingest/utc_days.hpp"

namespace lnet {
namespace {

using Times = std::vector<std::optional<Moment>>;
using Dates = std::vector<std::optional<WrittenDate>>;

/// The columns that spell a date.
struct DateCells {
    std::vector<const Column*> columns;
    std::string names;
    std::span<const std::uint32_t> lines;  ///< empty if they are not known

    [[nodiscard]] std::string cite(std::size_t row) const {
        std::vector<std::string> cells(columns.size());
        for (std::size_t at = 0; at < cells.size(); ++at) cells[at] = columns[at]->as_text(row);
        return in_quotes(join(cells, ", ")) +
               (lines.empty() ? "" : fmt::format(" in row {}", lines[row]));
    }
};

std::optional<int> whole_number(const Column& column, std::size_t row) {
    return parse_date_part(column.as_text(row));
}

/// Of a year and a month, and perhaps a day.
Dates dates_from_parts(const std::vector<const Column*>& parts) {
    Dates dates(parts[0]->size());
    for (std::size_t row = 0; row < dates.size(); ++row) {
        const std::optional<int> year = whole_number(*parts[0], row);
        const std::optional<int> month = parse_month(parts[1]->as_text(row));
        const std::optional<int> day = parts.size() > 2 ? whole_number(*parts[2], row) : 1;
        if (!year || !month || !day) continue;
        WrittenDate& date = dates[row].emplace();
        date.year = full_year(*year);
        date.month = *month;
        date.day = *day;
        date.months = parts.size() > 2 ? 0 : 1;
    }
    return dates;
}

/// A few months or years among whole dates are slips, and so are some that a column of other
/// numbers happens to spell.
Dates dates_from_text(const Column& column) {
    Dates dates(column.size());
    std::vector<std::pair<std::size_t, WrittenDate>> coarse;
    std::size_t whole = 0, unread = 0;
    for (std::size_t row = 0; row < dates.size(); ++row) {
        const std::string text = column.as_text(row);
        dates[row] = parse_date(text);
        if (dates[row]) {
            ++whole;
        } else if (const std::optional<WrittenDate> date = parse_month_or_year(text)) {
            coarse.emplace_back(row, *date);
        } else if (!is_null_word(text)) {
            ++unread;
        }
    }
    if (coarse.size() < 4 * unread || 20 * coarse.size() < whole) return dates;
    for (const auto& [row, date] : coarse) dates[row] = date;
    return dates;
}

/// Unknown if it makes no difference.
DayOrder evident_order(const Dates& dates, const DateCells& cells) {
    std::optional<std::size_t> day_first, month_first, unclear;
    for (std::size_t row = dates.size(); row-- > 0;) {
        const std::optional<WrittenDate>& date = dates[row];
        if (!date || date->order == WrittenDate::Order::certain) continue;
        const bool as_day = date->moment(false).has_value();
        const bool as_month = date->moment(true).has_value();
        if (as_day != as_month) (as_day ? day_first : month_first) = row;
        if (as_day && as_month && date->day != date->month &&
            date->order == WrittenDate::Order::either)
            unclear = row;
    }
    if (day_first && month_first) {
        throw DataError(
            "the dates are ambiguous: {} has the day first, but {} the month; give --day-first or "
            "--month-first",
            cells.cite(*day_first), cells.cite(*month_first));
    }
    if (unclear && !day_first && !month_first) {
        throw DataError(
            "the dates are ambiguous: {} could have the day or the month first; give --day-first "
            "or --month-first",
            cells.cite(*unclear));
    }
    return month_first ? DayOrder::month_first
           : day_first ? DayOrder::day_first
                       : DayOrder::unknown;
}

void check_unread(const Times& times, const DateCells& cells, const Warn& warn) {
    std::vector<std::size_t> unread;
    std::size_t read = 0;
    for (std::size_t row = 0; row < times.size(); ++row) {
        read += times[row] ? 1U : 0U;
        if (!times[row] && !is_null_word(cells.columns[0]->as_text(row))) unread.push_back(row);
    }
    if (unread.empty()) return;
    const std::string fault = fmt::format("{} no readable date in {}, such as {}",
                                          count_of(unread.size(), "row has", "rows have"),
                                          cells.names, cells.cite(unread[0]));
    if (unread.size() > read)
        throw DataError("{}; check --time, --day-first and --month-first", fault);
    warn(fault + "; their time is null");
}

/// Stamps that carry a zone stay as they are written, unless there is a clock to put them on.
void set_zone(Times& times, const Dates& dates, const std::string& zone, const Warn& warn) {
    std::vector<std::size_t> stamps;
    bool is_utc = true;
    for (std::size_t row = 0; row < times.size(); ++row) {
        if (!times[row] || !times[row]->seconds || !dates[row] || !dates[row]->utc_offset) continue;
        stamps.push_back(row);
        is_utc = is_utc && dates[row]->utc_offset == 0;
    }
    if (zone.empty()) {
        if (is_utc && !stamps.empty())
            warn(
                "the times are in UTC and are kept so; for local days and hours give --time-zone, "
                "such as Europe/Paris");
        return;
    }
    if (stamps.empty()) warn("--time-zone changes nothing, because no time of day carries a zone");
    const LocalClock local = local_clock(zone);
    for (const std::size_t row : stamps) {
        const Moment written = times[row].value_or(Moment{});
        times[row] =
            local({written.day, written.seconds.value_or(0) -
                                    dates[row].value_or(WrittenDate{}).utc_offset.value_or(0)});
    }
}

std::vector<std::size_t> stamps_in_utc(const Times& times, const Dates& dates) {
    std::vector<std::size_t> stamps;
    for (std::size_t row = 0; row < times.size(); ++row) {
        if (times[row].value_or(Moment{}).seconds &&
            dates[row].value_or(WrittenDate{}).utc_offset == 0)
            stamps.push_back(row);
    }
    return stamps;
}

/// `remark` hears of the dates' own times of day, and `warn` of dates that are lost or moved.
/// `local_clocks` are the times of day of another column, if there is one.
DateColumn read_dates(const DateCells& cells, const TimeStyle& style, const Warn& warn,
                      const Warn& remark, std::span<const std::optional<int>> local_clocks = {}) {
    const Dates dates = cells.columns.size() > 1 ? dates_from_parts(cells.columns)
                                                 : dates_from_text(*cells.columns[0]);
    DateColumn read{Times(dates.size()),
                    style.order == DayOrder::unknown ? evident_order(dates, cells) : style.order};
    for (std::size_t row = 0; row < dates.size(); ++row) {
        if (const std::optional<WrittenDate>& date = dates[row])
            read.times[row] = date->moment(read.order == DayOrder::month_first);
    }
    check_unread(read.times, cells, warn);
    // Midnight and noon pad a bare date in whatever zone; any other hour may be the local midnight.
    if (const std::vector<int> clocks = placeholder_clocks(read.times);
        clocks.size() == 1 && (clocks[0] == 0 || (clocks[0] == 43200 && style.zone.empty())))
        drop_clocks(read.times, clocks, remark);
    if (style.zone.empty() && !style.literal)
        move_to_local_days(read.times, stamps_in_utc(read.times, dates), local_clocks, warn);
    set_zone(read.times, dates, style.zone, remark);
    drop_clocks(read.times, placeholder_clocks(read.times), remark);
    return read;
}

void add_clock(Times& times, const Sheet& sheet, std::span<const std::string> names,
               const ClockColumn& clock, const Warn& warn) {
    const Column& column = sheet.cells[names[0]];
    std::vector<std::size_t> unread;
    for (std::size_t row = 0; row < times.size(); ++row) {
        std::optional<Moment>& time = times[row];
        if (!time) continue;
        std::optional<int> seconds = clock.seconds[row];
        if (!seconds && !column.is_null(row) &&
            !ClockColumn::means_unknown(parse_number(column.as_text(row)).value_or(0.0)))
            unread.push_back(row);
        if (seconds && names.size() > 1) {
            const int minute = whole_number(sheet.cells[names[1]], row).value_or(60);
            if (minute < 60 && *seconds % 3600 == 0) *seconds = *seconds % 86400 + 60 * minute;
        }
        if (time->months == 0 && (seconds || time->seconds == 0)) time->seconds = seconds;
    }
    if (!unread.empty())
        warn(fmt::format(
            "{} with no readable time of day in {} kept the date alone, such as {} in row {}",
            count_of(unread.size(), "row"), in_quotes(names[0]),
            in_quotes(column.as_text(unread[0])), sheet.lines[unread[0]]));
    if (clock.spelling == ClockColumn::Spelling::seconds ||
        clock.spelling == ClockColumn::Spelling::minutes)
        warn(fmt::format("{} was read as {} since midnight", in_quotes(names[0]),
                         clock.spelling == ClockColumn::Spelling::seconds ? "seconds" : "minutes"));
    drop_clocks(times, placeholder_clocks(times), warn);
}

/// How many of the columns spell the date; the rest are the time of day.
std::size_t count_date_columns(const Table& cells, const std::vector<std::string>& names) {
    if (names.size() == 1) return 1;
    std::size_t years = 0, others = 0;
    for (std::size_t row = 0; row < cells[names[0]].size(); ++row) {
        if (!is_null_word(cells[names[0]].as_text(row)))
            ++(whole_number(cells[names[0]], row) ? years : others);
    }
    if (years <= others && names.size() == 2) return 1;
    const std::size_t count = std::min<std::size_t>(3, names.size());
    for (std::size_t at = 1; at < count; ++at) {
        if (has_word(names[at], {"hour", "time", "week", "weekday", "dow", "quarter"}))
            throw DataError(
                "{} is no {}; --time takes year,month,day,hour,minute in that order, and as far as "
                "the file has them all",
                in_quotes(names[at]), at == 1 ? "month" : "day of the month");
    }
    return count;
}

void ignore(const std::string& /*remark*/) {}

}  // namespace

Column read_times(const Sheet& sheet, const std::vector<std::string>& columns,
                  const TimeStyle& style, const Warn& warn) {
    const auto clock_names = std::span(columns).subspan(count_date_columns(sheet.cells, columns));
    const std::vector<std::string> date_names(columns.begin(),
                                              columns.end() - std::ssize(clock_names));
    DateCells cells{std::vector<const Column*>(date_names.size()), join(date_names, ", "),
                    sheet.lines};
    for (std::size_t at = 0; at < date_names.size(); ++at)
        cells.columns[at] = &sheet.cells[date_names[at]];
    Times times;
    if (clock_names.empty()) {
        times = read_dates(cells, style, warn, warn).times;
    } else {
        const ClockColumn clock(sheet.cells[clock_names[0]]);
        times = read_dates(cells, style, warn, ignore, clock.seconds).times;
        add_clock(times, sheet, clock_names, clock, warn);
    }
    tell_heap_at_midnight(times, warn);

    Column texts(Column::Kind::text);
    for (const std::optional<Moment>& time : times) {
        if (!time) {
            texts.push_null();
        } else {
            // 24:00 is the next day's midnight.
            texts.push_text(moment_text(time->seconds == 86400 ? Moment{time->day + 1, 0} : *time));
        }
    }
    return texts;
}

DateColumn read_date_column(const std::string& name, const Column& column, const TimeStyle& style,
                            const Warn& warn) {
    DateColumn iso{Times(column.size()), style.order};
    for (std::size_t row = 0; row < column.size(); ++row) {
        if (column.is_null(row)) continue;
        iso.times[row] = name == "time" ? parse_moment(column.as_text(row)) : std::nullopt;
        if (!iso.times[row]) return read_dates({{&column}, name, {}}, style, warn, ignore);
    }
    return iso;
}

Moment read_date(const std::string& text, DayOrder order) {
    std::optional<WrittenDate> date = parse_date(text);
    if (!date) date = parse_month_or_year(text);
    const std::optional<Moment> as_day = date ? date->moment(false) : std::nullopt;
    const std::optional<Moment> as_month = date ? date->moment(true) : std::nullopt;
    if (as_day && as_month && as_day->day != as_month->day && order == DayOrder::unknown &&
        date->order == WrittenDate::Order::either)
        throw DataError("{} could have the day or the month first; write it as YYYY-MM-DD",
                        in_quotes(text));
    if (as_month && (!as_day || order == DayOrder::month_first)) return *as_month;
    if (as_day) return *as_day;
    throw DataError(
        "{} is compared with dates, but is not one; write it as YYYY-MM-DD, YYYY-MM or YYYY",
        in_quotes(text));
}

}  // namespace lnet
