#pragma once

#include <span>
#include <vector>

#include "methods/orient/angles.hpp"

// Distributions on the circle. A curve has a value at each whole degree from 0 to 359.
namespace lnet {

inline constexpr std::size_t whole_degrees = 360;
/// A narrower kernel would need more harmonics than are kept.
inline constexpr double least_angular_bandwidth = 2.0;

/// The first 180 Fourier coefficients of the angles' distribution, cosine and sine alternating.
/// They give the smoothed density for any bandwidth, which can thus be chosen after the
/// simulations.
[[nodiscard]] std::vector<double> harmonics(std::span<const WeightedAngle> angles);

/// The density per degree, smoothed by a wrapped Gaussian kernel. All zero if there were no angles.
[[nodiscard]] std::vector<double> circular_density(std::span<const double> harmonics,
                                                   double bandwidth);

/// Silverman's 0.9 s n^(-1/5), with s the least standard deviation over all cuts of the circle.
/// Missing if there are no angles.
[[nodiscard]] double circular_bandwidth(std::vector<WeightedAngle> angles);

/// O* of equation 10: the share of an angular K within a window around each angle.
[[nodiscard]] std::vector<double> window_shares(std::span<const double> angular_k,
                                                std::size_t half_width);

/// From 0 for curves of the same shape to 1 for curves that never overlap.
[[nodiscard]] double total_variation(std::span<const double> a, std::span<const double> b);

}  // namespace lnet
