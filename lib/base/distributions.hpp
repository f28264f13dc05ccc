#pragma once

// Tail probabilities, here so that Boost.Math is compiled once.
namespace lnet {

/// The chance of a value at least as large.
[[nodiscard]] double chi_squared_tail(double value, double degrees_of_freedom);

}  // namespace lnet
