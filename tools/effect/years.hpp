#pragma once

#include <map>

#include "design.hpp"

namespace lnet::effect {

/// What some sites had in one year from their works.
struct YearTotals {
    double accidents = 0.0, years = 0.0, sites = 0.0;
    /// What they would have had at their mean share before the works.
    double steady = 0.0;
    double expected = 0.0;  ///< after, with no works

    YearTotals& operator+=(const YearTotals& other);
    /// Their share of the accidents at sites of their kind, with its mean before the works as 1.
    [[nodiscard]] Ratio share() const { return ratio_of(accidents, {steady, 0.0}); }
};

/// Year -1 ends where the works start, and year 1 starts where they end. What is left at the ends
/// of the data counts if it is a quarter of a year, or all that there is.
struct Years {
    Years(const Design& design, const Evaluation& found);

    [[nodiscard]] Table table() const;

    std::map<int, YearTotals> treated, like;
};

}  // namespace lnet::effect
