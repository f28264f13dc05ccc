#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "document/document.hpp"

// Covariates that change in time: by year along the roads, or by day over the whole area.
namespace lnet {

[[nodiscard]] int year_of(int day);

/// A column's name taken apart: AADT_2019, "AADT 2019" and AADT2019 are AADT in 2019, and a bare
/// 2019 has an empty stem.
struct YearName {
    std::string stem;
    int year = 0;
};
[[nodiscard]] std::optional<YearName> year_in_name(const std::string& name);

/// A number for each of some rows (roads or count stations) in any year, from those of some years.
///
/// A row that has every year is a published series, and is kept as it is. The others' numbers lose
/// their expected error of counting (see fit_random_walks). A row follows the trend that all rows
/// share, and its departure from that trend is interpolated between its own years, and constant
/// beyond them. The trend is flat before the first year and after the last. All this is on the log
/// scale if every number is positive.
class YearlyValues {
public:
    /// The years ascend, and each has a column with a number, or missing, for every row.
    YearlyValues(std::vector<int> years, std::vector<std::vector<double>> columns);

    [[nodiscard]] const std::vector<int>& years() const { return years_; }
    /// The numbers of years()[at] as they were given.
    [[nodiscard]] const std::vector<double>& given(std::size_t at) const { return columns_[at]; }
    /// By row; missing only for a row that has no number in any year.
    [[nodiscard]] std::vector<double> in_year(int year) const;
    /// By row, the mean over the days from one to another, which must not be before it.
    [[nodiscard]] std::vector<double> mean_between(int first_day, int last_day) const;

private:
    [[nodiscard]] double scaled(double value) const;
    [[nodiscard]] double trend_in(int year) const;
    void smooth();

    std::vector<int> years_;
    std::vector<std::vector<double>> columns_, smoothed_;
    std::vector<double> trend_;  // for every year from the first to the last
    bool is_positive_ = true;
};

/// The numeric columns of edges that are NAME in some year, whatever its case, in order of year.
/// Empty unless there are two or more. The name of one of them, such as AADT_2019, is no NAME.
[[nodiscard]] std::vector<std::string> yearly_columns(const Document& document,
                                                      const std::string& name);

/// Those columns by edge, if there are any. `blank` is shown all their cells at once, and may make
/// missing the codes for "not counted".
[[nodiscard]] std::optional<YearlyValues> read_yearly(
    const Document& document, const std::string& name,
    const std::function<void(std::span<double>)>& blank = {});

/// It has a column `date`, with a row for each day that has a value, and a column for each series.
inline constexpr const char* series_table = "series";

[[nodiscard]] bool is_series(const Document& document, const std::string& name);
/// Numbers or text, and null on a day that the series lacks. Throws DataError for a bad date.
[[nodiscard]] Column series_on(const Document& document, const std::string& name,
                               std::span<const int> days);

}  // namespace lnet
