#pragma once

#include <span>
#include <vector>

namespace lnet {

/// A weight spread evenly between two values, which may be equal.
struct Interval {
    double low = 0.0, high = 0.0, weight = 0.0;
};

/// The distribution of a covariate's values over the length of a network.
class Spread {
public:
    explicit Spread(std::vector<Interval> bands);

    [[nodiscard]] double low() const { return knots_.front(); }
    [[nodiscard]] double high() const { return knots_.back(); }
    [[nodiscard]] double total() const { return total_; }
    [[nodiscard]] double mean() const { return mean_; }
    [[nodiscard]] double variance() const { return variance_; }

    /// The shares of the weight below a value, and at or below it.
    [[nodiscard]] std::pair<double, double> shares(double value) const;

    /// The weight per unit of the covariate at each value, smoothed by a Gaussian kernel.
    [[nodiscard]] std::vector<double> smoothed(std::span<const double> values,
                                               double bandwidth) const;

private:
    std::vector<Interval> bands_;
    std::vector<double> knots_, below_, up_to_;
    double total_ = 0.0, mean_ = 0.0, variance_ = 0.0;
};

}  // namespace lnet
