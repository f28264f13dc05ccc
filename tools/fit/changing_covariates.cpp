#include "changing_covariates.hpp"

#include <algorithm>
#include <tuple>

#include "base/text.hpp"
#include "columns/covariates.hpp"
#include "columns/intensity.hpp"
#include "columns/open_roads.hpp"
#include "ingest/traffic.hpp"

namespace lnet::fit {
namespace {

constexpr std::string_view yearly_start = "yearly(";

bool is_of_calendar(const std::string& name) {
    return name == "trend" || name == "weekend" || name == "weekday" || name == "month_of_year" ||
           name == "year";
}

/// NAME, from yearly(NAME) or from itself.
std::string stem_of(const std::string& name) {
    return name.starts_with(yearly_start)
               ? name.substr(yearly_start.size(), name.size() - yearly_start.size() - 1)
               : name;
}

Column calendar_on(const std::string& name, const std::vector<int>& days,
                   const std::vector<Moment>& slots, const TimeSpan& span) {
    if (name != "trend" && name != "year")
        require_times(span, name, name == "month_of_year" ? Precision::month : Precision::day);
    Column values;
    for (const Moment& slot : slots) {
        const double value =
            name == "trend" ? (slot.days() - (days.front() + days.back() + 1) / 2.0) / days_per_year
            : name == "weekend" ? as_double(period_name("weekday", slot) >= "6")
                                : std::stod(period_name(name, slot));
        values.push_number(value);
    }
    return values;
}

/// A month or a year has a value only if all its days do, and they must agree.
Column series_by_slot(const Document& document, const std::string& name,
                      const std::vector<int>& days, const std::vector<Moment>& slots) {
    const Column daily = series_on(document, name, days);
    std::vector<std::size_t> rows;
    for (const Moment& slot : slots) {
        const auto first = static_cast<std::size_t>(slot.day - days.front());
        rows.push_back(first);
        for (int day = slot.day + 1; day <= slot.last_day(); ++day) {
            const auto row = static_cast<std::size_t>(day - days.front());
            if (daily.is_null(row) || daily.is_null(first)) {
                rows.back() = no_row;
            } else if (daily.as_text(row) != daily.as_text(first)) {
                throw DataError(
                    "{0} changes within {1}, but there are events whose time is only a {2}; give a "
                    "series by {2}, or leave such events out with lnet-build --where",
                    in_quotes(name), moment_text(slot), slot.months == 1 ? "month" : "year");
            }
        }
    }
    return daily.select(rows);
}

std::size_t count_changes(const Column& values) {
    std::size_t changes = 0;
    for (std::size_t row = 1; row < values.size(); ++row)
        changes += values.as_text(row) != values.as_text(row - 1) ? 1U : 0U;
    return changes;
}

}  // namespace

Formula with_yearly_names(Formula formula) {
    std::vector<Expression*> open;
    for (Term& term : formula.terms) {
        for (Expression& part : term.parts) open.push_back(&part);
    }
    for (Expression& offset : formula.offsets) open.push_back(&offset);
    for (Smooth& smooth : formula.smooths) open.push_back(&smooth.argument);
    while (!open.empty()) {
        Expression& node = *open.back();
        open.pop_back();
        if (node.kind == Expression::Kind::call && node.word == "yearly") {
            if (node.arguments.size() != 1 || node.arguments[0].kind != Expression::Kind::name)
                throw UsageError("{}: yearly() takes one name, as in log(yearly(aadt))",
                                 in_quotes(node.source));
            node.kind = Expression::Kind::name;
            node.word = std::string(yearly_start) + node.arguments[0].word + ")";
            node.arguments.clear();
        }
        for (Expression& argument : node.arguments) open.push_back(&argument);
    }
    return formula;
}

bool changes_in_time(const Document& document, const std::string& name) {
    if (is_coordinate(name) || !surface_table(document, name).empty()) return false;
    return name.starts_with(yearly_start) || is_series(document, name) || is_of_calendar(name) ||
           !yearly_columns(document, name).empty();
}

bool is_calendar_factor(const Document& document, const std::string& name) {
    return is_period(name) && !is_series(document, name) && changes_in_time(document, name);
}

void note_unused_years(const Document& document, const std::vector<std::string>& variables,
                       std::vector<std::string>& report) {
    for (const std::string& name : variables) {
        if (!changes_in_time(document, name) && !yearly_columns(document, name).empty())
            report.push_back(fmt::format(
                "{0} is taken as the same in every year; yearly({0}) would take each year's own.",
                name));
    }
}

ChangingCovariates::ChangingCovariates(const Document& document,
                                       const std::vector<std::string>& variables,
                                       RowOptions& options)
    : document_(document) {
    const std::vector<std::optional<Moment>> times = event_times(document, options.warn);
    TimeSpan span(times);
    require_times(span, "a model with " + in_quotes(variables.front()));
    if (span.precision >= Precision::month) {
        // Finer times among the coarse ones must not leave a part of a month or a year.
        const std::string period = span.precision == Precision::month ? "month" : "year";
        const auto around = [&](int day) {
            return parse_moment(period_name(period, {day, {}, 0})).value_or(Moment{});
        };
        span.first = around(span.first).day;
        span.last = around(span.last).last_day();
        for (int day = span.first; day <= span.last; day = slots.back().last_day() + 1)
            slots.push_back(around(day));
    }
    const std::vector<int> days = days_between(span.first, span.last);
    for (std::size_t at = slots.empty() ? 0 : days.size(); at < days.size(); ++at)
        slots.push_back({days[at], {}, 0});
    std::vector<std::string> series, yearly;
    for (const std::string& name : variables) {
        if (is_series(document, name)) {
            by_slot.emplace(name, series_by_slot(document, name, days, slots));
            series.push_back(name);
        } else if (is_of_calendar(name)) {
            by_slot.emplace(name, calendar_on(name, days, slots, span));
        } else {
            yearly.push_back(name);
        }
    }
    read_exposures(
        options.is_literal
            ? Coverage()
            : Coverage(document, span.first, span.last).of_focus(document, times, options.in_focus),
        options);
    keep_known_slots(options);
    for (const Moment& slot : slots) {
        if (years.empty() || (!yearly.empty() && years.back() != year_of(slot.day)))
            years.push_back(year_of(slot.day));
    }
    for (const std::string& name : yearly) read_years(name, options);
    place_events(times, options);
    for (const std::string& name : series) {
        if (const std::size_t changes = count_changes(by_slot.at(name)); changes < 10)
            notes.push_back(fmt::format(
                "{} changes only {}, so its coefficient takes in whatever else changed with it, "
                "and its interval cannot allow for that.",
                name, count_of(changes, "time")));
    }
    if (!series.empty() && series.size() == by_slot.size())
        notes.push_back(fmt::format(
            "The model has no term for the calendar, so {} may stand in for the season or a trend; "
            "month_of_year, weekday and trend allow for those.",
            list_names(series)));
}

void ChangingCovariates::read_exposures(const Coverage& coverage, const RowOptions& options) {
    if (!coverage.changes().empty())
        options.warn(
            "a road counts only for the time in which it was recorded (--literal turns "
            "this off). " +
            coverage.notes());
    std::optional<OpenRoads> roads;
    if (has_road_dates(document_)) roads.emplace(document_);
    const auto date = [&](const char* name, EdgeId edge) {
        const Column* const column = document_.table("edges").find(name);
        return column == nullptr ? std::string() : column->as_text(edge);
    };
    std::map<std::tuple<Coverage::Area, std::string, std::string>, std::size_t> kinds;
    std::map<std::vector<double>, std::size_t> distinct;  // dates outside the period change nothing
    for (EdgeId edge = 0; edge < document_.network().edge_count(); ++edge) {
        const Coverage::Area area = coverage.area_of({&edge, 1});
        const auto [kind, is_new] =
            kinds.try_emplace({area, date(opened_column, edge), date(closed_column, edge)}, 0);
        if (is_new) {
            std::vector<double> shares;
            for (const Moment& slot : slots) {
                double sum = 0.0;
                for (int day = slot.day; day <= slot.last_day(); ++day) {
                    if (!roads || roads->is_open(edge, {day, {}, 0}))
                        sum += coverage.chance(area, day);
                }
                shares.push_back(sum / (slot.last_day() - slot.day + 1));
            }
            kind->second = distinct.try_emplace(shares, exposures.size()).first->second;
            if (kind->second == exposures.size()) exposures.push_back(std::move(shares));
        }
        exposure_of_edge.push_back(kind->second);
    }
}

void ChangingCovariates::keep_known_slots(const RowOptions& options) {
    std::vector<bool> is_known(slots.size(), true);
    for (const auto& [name, values] : by_slot) {
        std::vector<std::size_t> gaps;
        for (std::size_t slot = 0; slot < slots.size(); ++slot) {
            if (!values.is_null(slot)) continue;
            gaps.push_back(slot);
            is_known[slot] = false;
        }
        if (gaps.size() == slots.size())
            throw DataError("the series {} has no value in the events' period, {} to {}",
                            in_quotes(name), moment_text(slots.front()), moment_text(slots.back()));
        if (gaps.empty()) continue;
        is_whole_period = false;
        const int months = slots.front().months;
        options.warn(
            fmt::format("the series {} has no value for {} of the {}, which the fit leaves out; "
                        "the first is {}",
                        in_quotes(name), with_commas(gaps.size()),
                        count_of(slots.size(), months == 0   ? "day"
                                               : months == 1 ? "month"
                                                             : "year"),
                        moment_text(slots[gaps.front()])));
    }
    std::vector<std::size_t> kept;
    std::vector<Moment> known;
    for (std::size_t slot = 0; slot < slots.size(); ++slot) {
        if (!is_known[slot] ||
            std::ranges::none_of(exposures, [&](const auto& own) { return own[slot] > 0.0; }))
            continue;
        kept.push_back(slot);
        known.push_back(slots[slot]);
    }
    if (kept.empty()) throw DataError("there is no recorded day on which every series has a value");
    slots = std::move(known);
    for (auto& [name, values] : by_slot) values = values.select(kept);
    for (std::vector<double>& shares : exposures) shares = Column(shares).select(kept).numbers();
}

void ChangingCovariates::read_years(const std::string& variable, const RowOptions& options) {
    const std::string name = stem_of(variable);
    const std::optional<YearlyValues> values =
        read_yearly(document_, name, [&](std::span<double> cells) {
            if (options.is_literal || !names_traffic(name)) return;
            if (const std::size_t codes = blank_placeholders(cells, Quantity::named); codes > 0)
                options.warn(fmt::format(
                    "in the years of {}, {} a placeholder, such as 0, and taken for not counted "
                    "(--literal turns this off)",
                    in_quotes(name), count_of(codes, "cell is", "cells are")));
        });
    if (!values)
        throw DataError(
            "{0} needs columns of edges for two or more years, such as {1}_2019 and {1}_2020; "
            "lnet-build --covariate makes them from counts by year",
            in_quotes(variable), name);
    for (const int year : years) by_year[variable].push_back(values->in_year(year));
    const int first = values->years().front(), last = values->years().back();
    notes.push_back(fmt::format(
        "{} is taken by year, from its columns for {} to {}{}.", name, first, last,
        years.front() < first || years.back() > last ? "; a year beyond them takes the nearest"
                                                     : ""));
}

void ChangingCovariates::place_events(const std::vector<std::optional<Moment>>& times,
                                      RowOptions& options) {
    options.in_focus.resize(times.size(), true);
    slot_of_event.assign(times.size(), no_row);
    std::size_t undated = 0, unknown = 0;
    for (std::size_t event = 0; event < times.size(); ++event) {
        if (!options.in_focus[event]) continue;
        if (const std::optional<Moment>& time = times[event]) {
            const auto after = std::ranges::upper_bound(slots, time->day, {}, &Moment::day);
            if (after != slots.begin() && time->day <= std::prev(after)->last_day()) {
                slot_of_event[event] = static_cast<std::size_t>(after - slots.begin()) - 1;
                continue;
            }
        }
        ++(times[event] ? unknown : undated);
        options.in_focus[event] = false;
    }
    if (undated > 0)
        options.warn(fmt::format("the fit leaves out {} with no date that can be used",
                                 count_of(undated, "event")));
    if (unknown > 0)
        options.warn(fmt::format(
            "the fit leaves out {} at times that a series lacks, or that were not recorded",
            count_of(unknown, "event")));
    if (options.events_in_focus(document_).empty())
        throw DataError("there are no events to fit a model to: none is at a time that it covers");
}

}  // namespace lnet::fit
