#pragma once

#include "safety/period.hpp"

namespace lnet::safety {

/// Takes out of --covariates the names of daily series, and returns them.
[[nodiscard]] std::vector<std::string> take_series(const Document& document,
                                                   std::string& covariates);

/// How the day's accidents go with some series for the whole area, such as snowfall. Days are
/// compared only within their month, and allowing for the day of the week, so that no season, trend
/// or gap in the records is taken for it.
struct SeriesEffect {
    struct Term {
        std::string name;
        double spread = 0.0;                 ///< the standard deviation of its days
        double estimate = 0.0, error = 0.0;  ///< of the log rate, for each unit of the series
    };

    /// Of some of the period's events. Throws DataError unless they are dated to the day, and the
    /// series are numbers that vary within their months.
    SeriesEffect(const Document& document, std::span<const std::string> names, const Period& period,
                 std::span<const std::uint32_t> events);

    std::vector<Term> terms;
    /// The accidents that the period would have had, were each month as it usually is in the
    /// series, over those that it had.
    double to_usual = 1.0;
    int first = 0, last = 0;  ///< the days that say what is usual
};

}  // namespace lnet::safety
