#include "columns/changing.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>

#include "base/calendar.hpp"
#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "columns/random_walks.hpp"

namespace lnet {
namespace {

int new_years_day(int year) {
    const std::chrono::sys_days day{std::chrono::year(year) / 1 / 1};
    return static_cast<int>(day.time_since_epoch().count());
}

}  // namespace

int year_of(int day) {
    return static_cast<int>(
        std::chrono::year_month_day(std::chrono::sys_days(std::chrono::days(day))).year());
}

std::optional<YearName> year_in_name(const std::string& name) {
    const std::size_t digits = name.find_last_not_of("0123456789") + 1;
    if (name.size() - digits != 4) return std::nullopt;
    const int year = std::stoi(name.substr(digits));
    if (year < 1900 || year > 2100) return std::nullopt;
    const std::string start = name.substr(0, digits);
    return YearName{start.substr(0, start.find_last_not_of("_ .-") + 1), year};
}

YearlyValues::YearlyValues(std::vector<int> years, std::vector<std::vector<double>> columns)
    : years_(std::move(years)), columns_(std::move(columns)), smoothed_(columns_) {
    for (const std::vector<double>& column : columns_) {
        if (std::ranges::any_of(column, [](double value) { return value <= 0.0; }))
            is_positive_ = false;
    }
    smooth();
}

double YearlyValues::scaled(double value) const { return is_positive_ ? std::log(value) : value; }

double YearlyValues::trend_in(int year) const {
    return trend_[static_cast<std::size_t>(std::clamp(year, years_.front(), years_.back()) -
                                           years_.front())];
}

void YearlyValues::smooth() {
    trend_.assign(static_cast<std::size_t>(years_.back() - years_.front()) + 1, 0.0);
    std::vector<std::size_t> with_gaps;
    for (std::size_t row = 0; row < columns_.front().size(); ++row) {
        const auto lacks = [&](const auto& column) { return std::isnan(column[row]); };
        if (std::ranges::any_of(columns_, lacks) && !std::ranges::all_of(columns_, lacks))
            with_gaps.push_back(row);
    }
    if (with_gaps.empty()) return;
    std::vector<std::vector<double>> numbers = columns_;
    for (std::vector<double>& column : numbers) {
        for (double& number : column) number = scaled(number);
    }
    const RandomWalks walks = fit_random_walks(years_, numbers);
    for (std::size_t at = 1; at < years_.size(); ++at) {
        for (int year = years_[at - 1]; year <= years_[at]; ++year)
            trend_[static_cast<std::size_t>(year - years_.front())] =
                std::lerp(walks.trend[at - 1], walks.trend[at],
                          as_double(year - years_[at - 1]) / (years_[at] - years_[at - 1]));
    }
    for (std::size_t at = 0; at < walks.errors.size(); ++at) {
        for (const std::size_t row : with_gaps) {
            const double given = columns_[at][row], error = walks.errors[at][row];
            smoothed_[at][row] = is_positive_ ? given * std::exp(-error) : given - error;
        }
    }
}

std::vector<double> YearlyValues::in_year(int year) const {
    year = std::clamp(year, years_.front(), years_.back());
    std::vector<double> values(columns_.front().size(), missing);
    for (std::size_t row = 0; row < values.size(); ++row) {
        std::size_t before = no_row, after = no_row;
        for (std::size_t at = 0; at < years_.size() && after == no_row; ++at) {
            if (std::isnan(columns_[at][row])) continue;
            if (years_[at] <= year) before = at;
            if (years_[at] >= year) after = at;
        }
        if (before == no_row) before = after;
        if (after == no_row) after = before;
        if (before == no_row) continue;
        // As a change from a number, which then comes back exactly in its own year.
        const double base = smoothed_[before][row], base_trend = trend_in(years_[before]);
        double change = trend_in(year) - base_trend;
        if (after != before)
            change += (scaled(smoothed_[after][row]) - scaled(base) -
                       (trend_in(years_[after]) - base_trend)) *
                      (year - years_[before]) / (years_[after] - years_[before]);
        values[row] = is_positive_ ? base * std::exp(change) : base + change;
    }
    return values;
}

std::vector<double> YearlyValues::mean_between(int first_day, int last_day) const {
    std::vector<double> means(columns_.front().size(), 0.0);
    for (int year = year_of(first_day); year <= year_of(last_day); ++year) {
        const int days = std::min(last_day + 1, new_years_day(year + 1)) -
                         std::max(first_day, new_years_day(year));
        const std::vector<double> values = in_year(year);
        for (std::size_t row = 0; row < means.size(); ++row)
            means[row] += values[row] * (days / (last_day - first_day + 1.0));
    }
    return means;
}

std::vector<std::string> yearly_columns(const Document& document, const std::string& name) {
    std::map<int, std::string> by_year;
    for (const auto& [own, column] : document.table("edges").entries()) {
        const std::optional<YearName> parts = year_in_name(own);
        if (parts && column.is_numeric() && to_lower(parts->stem) == to_lower(name) &&
            (parts->stem == name || !by_year.contains(parts->year)))
            by_year[parts->year] = own;
    }
    std::vector<std::string> names;
    if (by_year.size() < 2) return names;
    names.reserve(by_year.size());
    for (const auto& [year, own] : by_year) names.push_back(own);
    return names;
}

std::optional<YearlyValues> read_yearly(const Document& document, const std::string& name,
                                        const std::function<void(std::span<double>)>& blank) {
    std::vector<int> years;
    std::vector<double> cells;
    for (const std::string& own : yearly_columns(document, name)) {
        years.push_back(year_in_name(own).value_or(YearName{}).year);
        const std::vector<double>& numbers = document.numbers("edges", own);
        cells.insert(cells.end(), numbers.begin(), numbers.end());
    }
    if (years.empty()) return std::nullopt;
    if (blank) blank(cells);
    const auto edges = static_cast<std::ptrdiff_t>(cells.size() / years.size());
    std::vector<std::vector<double>> columns;
    for (auto at = cells.begin(); columns.size() < years.size(); at += edges)
        columns.emplace_back(at, at + edges);
    return YearlyValues(std::move(years), std::move(columns));
}

bool is_series(const Document& document, const std::string& name) {
    return name != "date" && document.has_column(series_table, name);
}

Column series_on(const Document& document, const std::string& name, std::span<const int> days) {
    const Table& table = document.table(series_table);
    const Column& dates = table["date"];
    std::map<int, std::size_t> row_of;
    for (std::size_t row = 0; row < dates.size(); ++row) {
        const std::optional<Moment> date = parse_moment(dates.as_text(row));
        if (!date || date->precision() != Precision::day || !row_of.emplace(date->day, row).second)
            throw DataError("series, row {}: the date {} is not YYYY-MM-DD, or comes twice", row,
                            in_quotes(dates.as_text(row)));
    }
    std::vector<std::size_t> rows;
    rows.reserve(days.size());
    for (const int day : days) {
        const auto found = row_of.find(day);
        rows.push_back(found == row_of.end() ? no_row : found->second);
    }
    return table[name].select(rows);
}

}  // namespace lnet
