#pragma once

#include <map>

#include "columns/changing.hpp"
#include "columns/coverage.hpp"
#include "context/context.hpp"
#include "formula/terms.hpp"
#include "model_rows.hpp"

namespace lnet::fit {

/// Makes each yearly(NAME) one variable, of that whole name. Throws UsageError.
[[nodiscard]] Formula with_yearly_names(Formula formula);

/// Whether a variable is a series, a feature of the calendar, or a covariate by year. A column of
/// the roads hides any of them.
[[nodiscard]] bool changes_in_time(const Document& document, const std::string& name);

/// The variables of a model that change in time, and the slots of time in which it is fitted: the
/// days of the events' period, or its months or years if their times are no finer. Slots that lack
/// a value of a series, or were not recorded, are left out.
class ChangingCovariates {
public:
    /// Of variables that all change in time. Takes out of focus the events that have no slot.
    ChangingCovariates(const Document& document, const std::vector<std::string>& variables,
                       RowOptions& options);

    std::vector<Moment> slots;
    std::vector<std::size_t> slot_of_event;  ///< of each event of the document, or no_row
    std::map<std::string, Column> by_slot;
    /// The years of the slots, or only the first if no covariate is by year.
    std::vector<int> years;
    std::map<std::string, std::vector<std::vector<double>>> by_year;  ///< then by edge
    /// By slot, the share of it in which a kind of edge was open and recorded.
    std::vector<std::vector<double>> exposures;
    std::vector<std::size_t> exposure_of_edge;
    bool is_whole_period = true;
    std::vector<std::string> notes;  ///< sentences for the report

private:
    void read_exposures(const Coverage& coverage, const RowOptions& options);
    void read_years(const std::string& variable, const RowOptions& options);
    void keep_known_slots(const RowOptions& options);
    void place_events(const std::vector<std::optional<Moment>>& times, RowOptions& options);

    const Document& document_;
};

/// Whether the name alone, as a term, is a factor, though it is a number in arithmetic.
[[nodiscard]] bool is_calendar_factor(const Document& document, const std::string& name);

/// Says which of a model's covariates are one column, though they are also known by year.
void note_unused_years(const Document& document, const std::vector<std::string>& variables,
                       std::vector<std::string>& report);

}  // namespace lnet::fit
