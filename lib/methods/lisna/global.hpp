#pragma once

#include <span>
#include <vector>

#include "methods/lisna/weights.hpp"

namespace lnet {

/// Moran's I, Geary's C, and Getis and Ord's G. Each is missing if there is no link or no
/// variation; G also if a value is negative.
struct Association {
    double moran = missing, geary = missing, getis = missing;
};

/// A value at each place, stored as differences from a common base, so that the cost depends only
/// on the places that differ.
class SparseValues {
public:
    /// Resets it, at a cost proportional to the places last used.
    void reset(std::size_t places, double base);
    void add(std::uint32_t place, double amount) {
        used_[place / 64] |= std::uint64_t{1} << (place % 64);
        excess_[place] += amount;
    }

    /// Must follow the last add(). Lists the places in order, which suits the cache.
    void list_places();

    [[nodiscard]] double base() const { return base_; }
    [[nodiscard]] double excess(std::uint32_t place) const { return excess_[place]; }
    [[nodiscard]] const std::vector<std::uint32_t>& places() const { return places_; }

private:
    double base_ = 0.0;
    std::vector<double> excess_;
    std::vector<std::uint64_t> used_;
    std::vector<std::uint32_t> places_;
};

[[nodiscard]] Association association(const Weights& weights, const SparseValues& values);
[[nodiscard]] Association association(const Weights& weights, std::span<const double> values);

/// Sums of powers of values, and of their deviations from the mean.
struct PowerSums {
    explicit PowerSums(std::span<const double> values);

    double n = 0.0, mean = 0.0;
    double squares = 0.0;  ///< of deviations; zero if the values differ by rounding alone
    double kurtosis = missing;
    double m1 = 0.0, m2 = 0.0, m3 = 0.0, m4 = 0.0;
};

/// Means and variances if the values were shuffled over the places (Cliff and Ord 1981; Getis and
/// Ord 1992), or were independent and normal.
struct GlobalMoments {
    Association expected, variance, normal_variance;
};
[[nodiscard]] GlobalMoments global_moments(const Weights& weights, const PowerSums& sums);

}  // namespace lnet
