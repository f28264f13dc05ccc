#pragma once

#include <string>
#include <vector>

#include "columns/marks.hpp"

namespace lnet {

/// If a mark's types are calendar periods, the number of days of each that the data covers; else
/// nothing. A column such as "Year" counts if it partitions the events exactly as a period does.
[[nodiscard]] std::vector<double> period_lengths(const Document& document, const std::string& mark,
                                                 const Categories& types, const Warn& warn);

/// The days themselves, in order; none for a period that the data does not reach.
[[nodiscard]] std::vector<std::vector<int>> period_days(const Document& document,
                                                        const std::string& mark,
                                                        const Categories& types, const Warn& warn);

/// Such as "2025 has 181 days of data, and 2024 has 366"; empty unless periods differ by more than
/// months do.
[[nodiscard]] std::string unequal_periods(const Categories& types, const std::vector<double>& days);

}  // namespace lnet
