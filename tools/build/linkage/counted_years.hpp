#pragma once

#include <map>

#include "linkage/count_directions.hpp"
#include "linkage/covariate_values.hpp"

namespace lnet {

/// A value for each row of a layer, or for each edge, in each of some years.
using ByYear = std::map<int, std::vector<double>>;

/// The year that a column's name holds as a word, or 0.
[[nodiscard]] int year_in_heading(const std::string& name);

/// The column that gives each row's year, if the table has just one; missing where a row has none.
[[nodiscard]] std::vector<double> years_of_rows(const Table& cells,
                                                const std::vector<std::string>& values);

/// Each used row's value in every year that any was counted in. A station's missing years are
/// filled (see YearlyValues), so that a mean of stations is always of the same ones. In a table
/// with a year in each row, the rows of one site and direction are one station. Empty unless some
/// station has two years.
[[nodiscard]] ByYear fill_years(const CovariateValues& values, std::span<const CountSite> sites,
                                const CountDirections& directions);

}  // namespace lnet
