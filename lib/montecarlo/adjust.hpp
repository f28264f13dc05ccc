#pragma once

#include <span>
#include <vector>

// P-values that allow for making many tests at once. Missing values stay missing.
namespace lnet {

/// Those at or below q hold an expected share q of false discoveries (Benjamini and Hochberg 1995).
[[nodiscard]] std::vector<double> benjamini_hochberg(std::span<const double> p_values);

/// For each score, the Monte Carlo chance that the largest score anywhere is as large. Those at or
/// below alpha include a false one in a share alpha of runs.
[[nodiscard]] std::vector<double> adjust_by_maximum(std::span<const double> scores,
                                                    std::vector<double> maxima);

}  // namespace lnet
