#pragma once

#include <vector>

namespace lnet {

struct RandomWalks {
    std::vector<double> trend;                ///< in each of the given years
    std::vector<std::vector<double>> errors;  ///< of each number, by year and row; empty if exact
};

/// Takes each number for a common trend, plus its row's own random walk, plus an error of counting.
/// The trend is a random walk too, and the variances are fitted. A change far beyond the usual, in
/// a row or in the trend, is a break and is not shrunk.
///
/// The years ascend, and each has a column with a number, or missing, for every row.
[[nodiscard]] RandomWalks fit_random_walks(const std::vector<int>& years,
                                           const std::vector<std::vector<double>>& columns);

}  // namespace lnet
