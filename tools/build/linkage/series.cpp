#include "linkage/series.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "assemble/event_times.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "columns/changing.hpp"
#include "columns/covariates.hpp"
#include "columns/times.hpp"
#include "ingest/names.hpp"
#include "ingest/time_columns.hpp"
#include "ingest/times.hpp"
#include "ingest/traffic.hpp"
#include "linkage/covariate_values.hpp"

namespace lnet {
namespace {

using DatedRows = std::vector<std::optional<Moment>>;

/// The cells of one series, as text that reads back exactly.
struct DailyCells {
    std::map<int, std::string> by_day;
    bool is_numeric = true;
};

bool names_a_date(const Row& names) {
    return std::ranges::any_of(names, [](const std::string& name) {
        return has_word_for("time_date", name) || has_word_for("time_year", name) ||
               has_word_for("time_month", name) || has_word_for("time_day", name);
    });
}

/// Spreadsheets write a month or a year as its first or its last day.
void widen_to_periods(DatedRows& dates) {
    for (const char* period : {"year", "month"}) {
        DatedRows whole;
        std::set<int> distinct;
        bool are_first = true, are_last = true;
        for (const std::optional<Moment>& date : dates) {
            const std::optional<Moment> own =
                date ? parse_moment(period_name(period, *date)) : std::nullopt;
            whole.push_back(own);
            if (!date) continue;
            distinct.insert(date->day);
            are_first = are_first && own && date->months == 0 && date->day == own->day;
            are_last = are_last && own && date->months == 0 && date->day == own->last_day();
        }
        if (distinct.size() < 2 || (!are_first && !are_last)) continue;
        dates = std::move(whole);
        return;
    }
}

class SeriesReader {
public:
    SeriesReader(const Document& document, const EventRequest& request)
        : document_(document), request_(request) {}

    std::string read(const std::string& path, const Warn& warn) {
        const gis::Layer layer =
            gis::read_layer(gis::open_sources(path, request_.encodings),
                            {gis::Geometry::points, "", "", names_a_date}, warn);
        const Sheet& sheet = layer.sheet;
        if (sheet.lines.empty()) throw DataError("it has a header, but no rows");
        if (!sheet.overlong.empty())
            throw DataError(
                "row {} has more cells than the header; look for unquoted separators or decimal "
                "commas",
                sheet.lines[sheet.overlong.front()]);
        const std::vector<std::string> of_dates = find_time_columns(sheet.cells, [](auto&&) {});
        if (of_dates.empty())
            throw DataError(
                "a series needs one column of dates, named date, month or year; the columns are: "
                "{}",
                list_names(sheet.cells.names()));
        const DatedRows dates = read_dates(sheet, of_dates, warn);
        const NumberStyle style{request_.decimal, evident_mark(sheet.cells)};
        std::vector<std::string> names;
        for (const std::string& name : sheet.cells.names()) {
            if (std::ranges::count(of_dates, name) > 0) continue;
            Column values = infer_type(name, mostly_numbers(name, layer, style, warn), style, warn);
            if (values.is_numeric() && !request_.literal) {
                std::vector<double> numbers = values.numbers();
                if (const std::size_t codes = blank_placeholders(numbers, Quantity::other);
                    codes > 0)
                    warn(fmt::format("in {}, {} a placeholder, such as -9999, taken for no value",
                                     in_quotes(name), count_of(codes, "cell holds", "cells hold")));
                values = std::move(numbers);
            }
            const bool is_taken =
                name == "date" || is_coordinate(name) || document_.has_column("edges", name);
            const std::string own = is_taken ? "series_" + name : name;
            if (add(own, values, dates, sheet))
                names.push_back(values.is_numeric() ? own : own + " (text)");
        }
        if (names.empty()) throw DataError("it has dates, but no column of values");
        return describe(names, dates, warn);
    }

    [[nodiscard]] Table table() {
        if (const Table* const old = document_.find_table(series_table)) {
            const Column& days = (*old)["date"];
            DatedRows dates(days.size());
            for (std::size_t row = 0; row < days.size(); ++row)
                dates[row] = parse_moment(days.as_text(row));
            const Sheet none{{}, std::vector<std::uint32_t>(days.size()), {}, {}, {}};
            for (const auto& [name, values] : old->entries()) {
                if (name != "date" && !series_.contains(name)) add(name, values, dates, none);
            }
        }
        std::set<int> days;
        for (const auto& [name, cells] : series_) {
            for (const auto& [day, text] : cells.by_day) days.insert(day);
        }
        Column dates(Column::Kind::text);
        for (const int day : days) dates.push_text(date_text(day));
        Table table;
        table.set("date", std::move(dates));
        for (const auto& [name, cells] : series_) {
            Column values(cells.is_numeric ? Column::Kind::number : Column::Kind::text);
            for (const int day : days) {
                const auto cell = cells.by_day.find(day);
                if (cell == cells.by_day.end()) {
                    values.push_null();
                } else if (cells.is_numeric) {
                    values.push_number(parse_number(cell->second).value_or(missing));
                } else {
                    values.push_text(cell->second);
                }
            }
            table.set(name, std::move(values));
        }
        return table;
    }

private:
    [[nodiscard]] DatedRows read_dates(const Sheet& sheet, const std::vector<std::string>& columns,
                                       const Warn& warn) const {
        // A day's value belongs to the date as it is written, whatever zone its stamp names.
        const Column texts =
            read_times(sheet, columns, {time_style(request_).order, {}, true}, warn);
        DatedRows dates;
        std::vector<std::uint32_t> undated;
        for (std::size_t row = 0; row < texts.size(); ++row) {
            dates.push_back(parse_moment(texts.as_text(row)));
            if (!dates.back()) undated.push_back(sheet.lines[row]);
        }
        if (!undated.empty())
            warn(fmt::format("left out {} with no date; the first is row {}",
                             count_of(undated.size(), "row"), undated.front()));
        if (!request_.literal) widen_to_periods(dates);
        return dates;
    }

    /// Returns whether there were any values.
    bool add(const std::string& name, const Column& values, const DatedRows& dates,
             const Sheet& sheet) {
        bool has_values = false;
        for (std::size_t row = 0; row < dates.size(); ++row) {
            const std::optional<Moment>& date = dates[row];
            if (!date || values.is_null(row)) continue;
            const std::string text = values.as_text(row);
            if (!values.is_numeric() && is_one_of(text, {"NA", "N/A", "NULL"})) continue;
            has_values = true;
            DailyCells& cells = series_[name];
            cells.is_numeric = cells.is_numeric && values.is_numeric();
            for (int day = date->day; day <= date->last_day(); ++day) {
                const std::string& kept = cells.by_day.try_emplace(day, text).first->second;
                if (kept == text) continue;
                throw DataError(
                    "row {}: {} is {} on {}, but was already {}. A series has one value a day, so "
                    "keep one station, and sum or average any hours",
                    sheet.lines[row], in_quotes(name), in_quotes(text), date_text(day),
                    in_quotes(kept));
            }
        }
        return has_values;
    }

    [[nodiscard]] std::string describe(const std::vector<std::string>& names,
                                       const DatedRows& dates, const Warn& warn) const {
        const TimeSpan own(dates), events(event_times(document_, [](auto&&) {}));
        std::string text = fmt::format("{} by {}, from {} to {}.", list_names(names),
                                       own.precision == Precision::year    ? "year"
                                       : own.precision == Precision::month ? "month"
                                                                           : "day",
                                       date_text(own.first), date_text(own.last));
        if (events.empty()) return text;
        std::set<int> covered;
        for (const std::optional<Moment>& date : dates) {
            if (!date) continue;
            for (int day = std::max(date->day, events.first);
                 day <= std::min(date->last_day(), events.last); ++day)
                covered.insert(day);
        }
        if (covered.empty())
            warn(fmt::format("none of its dates is in the events' period, {} to {}",
                             date_text(events.first), date_text(events.last)));
        return text + fmt::format(" It has {} of the {} of the events' period.",
                                  with_commas(covered.size()),
                                  count_of(static_cast<std::size_t>(events.days()), "day"));
    }

    const Document& document_;
    const EventRequest& request_;
    std::map<std::string, DailyCells> series_;
};

}  // namespace

std::vector<std::string> add_series(Document& document, const BuildRequest& request,
                                    const Warn& warn) {
    std::vector<std::string> report;
    SeriesReader reader(document, request.events);
    for (const std::string& path : request.series) {
        const std::string start = input_name(path) + ": ";
        try {
            const Warn in_file = [&](const std::string& text) {
                warn(fmt::format("{}{}", start, text));
            };
            report.push_back(fmt::format("{}{}", start, reader.read(path, in_file)));
        } catch (const DataError& error) {
            throw DataError("{}{}", std::string(error.what()).starts_with(start) ? "" : start,
                            error.what());
        }
    }
    if (!report.empty()) document.set_table(series_table, reader.table());
    return report;
}

}  // namespace lnet
