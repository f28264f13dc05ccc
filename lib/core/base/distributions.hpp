#pragma once

// Tail probabilities, here so that Boost.Math is compiled once.
namespace lnet {

/// The chance of a value at least as large.
[[nodiscard]] double chi_squared_tail(double value, double degrees_of_freedom);

[[nodiscard]] double normal_tail(double z);
[[nodiscard]] double student_tail(double t, double degrees_of_freedom);

/// With infinite degrees of freedom, the normal's.
[[nodiscard]] double student_quantile(double chance, double degrees_of_freedom);
/// The chance of at least the given number of successes.
[[nodiscard]] double binomial_tail(double successes, double trials, double chance);
/// The chance of at most the given number of successes.
[[nodiscard]] double binomial_head(double successes, double trials, double chance);

}  // namespace lnet
