#pragma once

namespace lnet {

/// A negative binomial count, whose mean is exp(offset + level).
struct CellCount {
    double count = 0.0, offset = 0.0;
    double size = 1.0;  ///< the variance is mean + mean^2 / size
};

/// The distribution of that level, given the count and a normal prior.
struct Tilted {
    /// By Gauss-Hermite quadrature about the mode, which is sought from `guess`.
    Tilted(const CellCount& cell, double prior_mean, double prior_variance, double guess);

    double mean = 0.0, variance = 0.0;
    double expected = 0.0;  ///< the mean of exp(offset + level)
    /// The count's log-probability, and its derivative by log(size), less the terms of SizeTerms.
    double log_chance = 0.0, size_slope = 0.0;
};

/// The terms of those two that do not depend on the level.
struct SizeTerms {
    explicit SizeTerms(const CellCount& cell);

    double log_chance = 0.0, size_slope = 0.0;
};

}  // namespace lnet
