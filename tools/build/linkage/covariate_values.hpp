#pragma once

#include <span>
#include <string>
#include <vector>

#include "ingest/cell_numbers.hpp"
#include "linkage/covariates.hpp"

namespace lnet {

/// A cell whose year is known, from its column's name or from its row.
struct DatedCount {
    std::size_t row = 0;
    std::size_t part = 0;  ///< columns of directions are parts, which add up
    int year = 0;
    double value = 0.0;
};

/// A value for each row of a layer, as a number; text is numbered in the order of the alphabet.
class CovariateValues {
public:
    /// From the covariate's column, or the mean of the filled cells of A,B,C or FIRST..LAST.
    /// Unless `literal`, placeholders count as empty, and columns of directions are added.
    /// Throws DataError if there is no such column.
    CovariateValues(const gis::Layer& layer, const Covariate& covariate, NumberStyle style,
                    bool literal, const Warn& warn);

    [[nodiscard]] const std::vector<double>& of_rows() const { return numbers_; }
    [[nodiscard]] bool are_text() const { return are_text_; }
    /// Whether the values of two directions add up, as counts do and speeds do not.
    [[nodiscard]] bool are_counts() const { return are_counts_; }
    [[nodiscard]] const std::vector<DatedCount>& dated() const { return dated_; }
    [[nodiscard]] bool has_year_in_rows() const { return has_year_in_rows_; }
    /// Such numbers as values again.
    [[nodiscard]] Column column_of(std::vector<double> numbers) const;

private:
    void date_cells(const Table& table, const std::vector<std::string>& names,
                    const std::vector<std::vector<std::size_t>>& groups,
                    std::span<const double> cells);

    std::vector<DatedCount> dated_;
    std::vector<double> numbers_;
    std::vector<std::string> texts_;
    bool are_text_ = false, are_counts_ = false, has_year_in_rows_ = false;
};

/// A layer's column, less its words if three quarters of its cells are numbers: one "#DIV/0!"
/// among counts must not make classes of them all.
[[nodiscard]] Column mostly_numbers(const std::string& name, const gis::Layer& layer,
                                    NumberStyle style, const Warn& warn);

/// The columns that a covariate names; empty if the names do not hold them all.
[[nodiscard]] std::vector<std::string> value_columns(const std::vector<std::string>& names,
                                                     const std::string& wanted);

/// Both pass over missing values, and are missing if all are.
[[nodiscard]] double mean_of(std::span<const double> values);
/// The least, if several are as common.
[[nodiscard]] double commonest_of(std::span<const double> values);

}  // namespace lnet
