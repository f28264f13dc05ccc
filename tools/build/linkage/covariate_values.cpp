#include "linkage/covariate_values.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "base/text.hpp"
#include "ingest/names.hpp"
#include "ingest/traffic.hpp"
#include "linkage/count_directions.hpp"
#include "linkage/counted_years.hpp"

namespace lnet {
namespace {

std::vector<std::string> chosen_columns(const Table& cells, const Covariate& covariate) {
    std::vector<std::string> columns =
        value_columns(cells.names(), covariate.column.empty() ? covariate.name : covariate.column);
    if (!columns.empty()) return columns;
    if (!covariate.column.empty()) return {require_column(cells, covariate.column, "--covariate")};
    if (cells.entries().size() == 1) return cells.names();
    throw DataError(
        "say which column to use, as in --covariate {}={}:COLUMN, or FIRST..LAST for the mean of "
        "several; the columns are: {}",
        covariate.name, covariate.path, list_names(cells.names()));
}

/// By the covariate's own name, or else by that of its first column.
Quantity quantity_of(const gis::Layer& layer, const std::string& name, const std::string& column) {
    if (layer.geometry == gis::Geometry::polygons) return Quantity::other;
    for (const std::string& called : {name, column}) {
        if (has_word(called, {"speed", "mph", "kph", "kmh", "percent", "pct", "share", "factor",
                              "change", "growth", "elevation", "altitude", "height"}) ||
            (has_word(called, {"year"}) && !std::ranges::any_of(called, is_digit)))
            return Quantity::other;
        if (names_traffic(called)) return Quantity::named;
    }
    return Quantity::unknown;
}

/// The columns whose mean is taken: all, or if each names a direction, those of each direction.
std::vector<std::vector<std::size_t>> columns_by_direction(const std::vector<std::string>& names,
                                                           bool are_counts) {
    std::map<std::string, std::vector<std::size_t>> groups;
    const bool is_directed = are_counts && std::ranges::none_of(names, [](const std::string& name) {
                                 return direction_in_name(name).empty();
                             });
    for (std::size_t at = 0; at < names.size(); ++at)
        groups[is_directed ? direction_in_name(names[at]) : ""].push_back(at);
    std::vector<std::vector<std::size_t>> columns;
    columns.reserve(groups.size());
    for (auto& group : groups) columns.push_back(std::move(group.second));
    return columns;
}

/// For each row, the sum over the groups of the mean of their columns. `cells` is by column.
std::vector<double> row_values(std::span<const double> cells, std::size_t rows,
                               const std::vector<std::vector<std::size_t>>& groups) {
    std::vector<double> values(rows, missing);
    std::vector<double> own;
    for (std::size_t row = 0; row < rows; ++row) {
        for (const std::vector<std::size_t>& group : groups) {
            own.clear();
            for (const std::size_t column : group) own.push_back(cells[column * rows + row]);
            if (const double mean = mean_of(own); !std::isnan(mean))
                values[row] = std::isnan(values[row]) ? mean : values[row] + mean;
        }
    }
    return values;
}

}  // namespace

Column mostly_numbers(const std::string& name, const gis::Layer& layer, NumberStyle style,
                      const Warn& warn) {
    const Column& cells = layer.sheet.cells[name];
    const std::vector<double> numbers = read_numbers(cells, style);
    std::vector<std::size_t> words;
    std::size_t filled = 0;
    for (std::size_t row = 0; row < cells.size() && !cells.is_numeric(); ++row) {
        if (is_null_word(cells.text(row))) continue;
        ++filled;
        if (std::isnan(numbers[row])) words.push_back(row);
    }
    if (words.empty() || 4 * words.size() > filled) return cells;
    warn(fmt::format(
        "column {} is numbers but for {}, taken for no value; the first is {} in row {}",
        in_quotes(name), count_of(words.size(), "cell"), in_quotes(cells.text(words[0])),
        layer.sheet.lines[words[0]]));
    std::vector<std::size_t> rows(cells.size());
    std::iota(rows.begin(), rows.end(), std::size_t{0});
    for (const std::size_t row : words) rows[row] = no_row;
    return cells.select(rows);
}

CovariateValues::CovariateValues(const gis::Layer& layer, const Covariate& covariate,
                                 NumberStyle style, bool literal, const Warn& warn) {
    const std::vector<std::string> names = chosen_columns(layer.sheet.cells, covariate);
    std::vector<Column> columns;
    columns.reserve(names.size());
    for (const std::string& name : names) {
        // Counts are often published as text; the codes of areas are meant to be text.
        const bool is_area = layer.geometry == gis::Geometry::polygons;
        const Column cells =
            is_area ? layer.sheet.cells[name] : mostly_numbers(name, layer, style, warn);
        const std::string& called = names_traffic(name) ? name : covariate.name;
        columns.push_back(is_area && layer.is_typed ? cells
                                                    : infer_type(called, cells, style, warn));
        are_text_ = !columns.back().is_numeric();
        if (are_text_ && names.size() > 1)
            throw DataError("column {} is not all numbers, so no mean can be taken",
                            in_quotes(name));
    }
    if (!are_text_) {
        std::vector<double> cells;
        for (const Column& column : columns)
            cells.insert(cells.end(), column.numbers().begin(), column.numbers().end());
        const Quantity quantity = quantity_of(layer, covariate.name, names[0]);
        are_counts_ = !literal && quantity != Quantity::other &&
                      (is_traffic(cells, quantity) ||
                       has_word(covariate.name + " " + names[0], {"count", "counts"}));
        if (const std::size_t codes = literal ? 0 : blank_placeholders(cells, quantity); codes > 0)
            warn(
                fmt::format("{} a placeholder, such as 0 or -9999, taken for no value; --literal "
                            "takes it as written",
                            count_of(codes, "cell holds", "cells hold")));
        const auto groups = columns_by_direction(names, are_counts_);
        if (groups.size() > 1)
            warn(fmt::format("the columns {} are directions, so they were added",
                             list_names(names)));
        numbers_ = row_values(cells, columns.front().size(), groups);
        date_cells(layer.sheet.cells, names, groups, cells);
        return;
    }
    const Column& cells = columns.front();
    std::set<std::string_view> distinct;
    for (std::size_t row = 0; row < cells.size(); ++row) distinct.insert(cells.text(row));
    texts_.assign(distinct.begin(), distinct.end());
    numbers_.assign(cells.size(), missing);
    for (std::size_t row = 0; row < cells.size(); ++row) {
        if (cells.is_null(row)) continue;
        numbers_[row] = as_double(std::lower_bound(texts_.begin(), texts_.end(), cells.text(row)) -
                                  texts_.begin());
    }
}

void CovariateValues::date_cells(const Table& table, const std::vector<std::string>& names,
                                 const std::vector<std::vector<std::size_t>>& groups,
                                 std::span<const double> cells) {
    has_year_in_rows_ = std::ranges::none_of(names, year_in_heading);
    if (!has_year_in_rows_ && !std::ranges::all_of(names, year_in_heading)) return;
    const std::size_t rows = numbers_.size();
    std::vector<double> years = years_of_rows(table, names);
    for (std::size_t part = 0; part < groups.size(); ++part) {
        for (const std::size_t column : groups[part]) {
            if (!has_year_in_rows_) years.assign(rows, year_in_heading(names[column]));
            for (std::size_t row = 0; row < years.size(); ++row) {
                const double value = cells[column * rows + row];
                if (!std::isnan(value) && !std::isnan(years[row]))
                    dated_.push_back({row, part, static_cast<int>(years[row]), value});
            }
        }
    }
}

Column CovariateValues::column_of(std::vector<double> numbers) const {
    if (!are_text_) return {std::move(numbers)};
    Column column(Column::Kind::text);
    for (const double number : numbers)
        std::isnan(number) ? column.push_null()
                           : column.push_text(texts_[static_cast<std::size_t>(number)]);
    return column;
}

std::vector<std::string> value_columns(const std::vector<std::string>& names,
                                       const std::string& wanted) {
    if (const std::optional<std::string> whole = match_name(names, wanted)) return {*whole};
    const auto position = [&](const std::string& name) {
        const std::optional<std::string> found = match_name(names, name);
        return found ? std::find(names.begin(), names.end(), *found) : names.end();
    };
    std::vector<std::string> columns;
    for (const std::string& item : split(wanted, ',')) {
        const std::size_t dots = item.find("..");
        const auto first = position(item.substr(0, dots));
        const auto last = dots == std::string::npos ? first : position(item.substr(dots + 2));
        if (first == names.end() || last == names.end()) return {};
        columns.insert(columns.end(), std::min(first, last), std::max(first, last) + 1);
    }
    return columns;
}

double mean_of(std::span<const double> values) {
    // Summed as differences, so that a constant comes back exactly.
    const auto first =
        std::find_if(values.begin(), values.end(), [](double value) { return !std::isnan(value); });
    if (first == values.end()) return missing;
    double sum = 0.0;
    double count = 0.0;
    for (const double value : values) {
        if (std::isnan(value)) continue;
        sum += value - *first;
        count += 1.0;
    }
    return *first + sum / count;
}

double commonest_of(std::span<const double> values) {
    std::map<double, int> counts;
    for (const double value : values) {
        if (!std::isnan(value)) ++counts[value];
    }
    const auto best =
        std::max_element(counts.begin(), counts.end(),
                         [](const auto& a, const auto& b) { return a.second < b.second; });
    return best == counts.end() ? missing : best->first;
}

}  // namespace lnet
