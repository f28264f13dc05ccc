#pragma once

#include <span>
#include <vector>

// P-values that allow for making many tests at once. Missing values stay missing.
namespace lnet {

/// Controls the false discovery rate (Benjamini and Hochberg 1995).
[[nodiscard]] std::vector<double> benjamini_hochberg(std::span<const double> p_values);

/// Controls the family-wise error rate: each score's Monte Carlo p-value against the largest score
/// anywhere.
[[nodiscard]] std::vector<double> adjust_by_maximum(std::span<const double> scores,
                                                    std::vector<double> maxima);

struct LocalTests {
    std::vector<double> p_value, p_adjusted;
};

/// For one replicate: adds 1 to the tally of each place whose simulated score reaches the observed
/// one, to within the relative tolerance `tie`.
void tally_as_large(std::span<const double> observed, std::span<const double> simulated, double tie,
                    std::span<double> tallies);

/// Each place's own p-value from its tally, and the adjusted one from the replicates' maxima.
[[nodiscard]] LocalTests max_statistic_tests(std::span<const double> scores,
                                             std::span<const double> tallies,
                                             const std::vector<double>& maxima);

}  // namespace lnet
