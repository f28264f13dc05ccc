#pragma once

namespace lnet {

/// A negative binomial count, whose mean is exp(offset + level) and whose variance is 1 + excess
/// times that. It is the total of a Poisson number of stacks, of logarithmic sizes.
struct CellCount {
    /// What all cells of one excess share.
    struct Stacking {
        explicit Stacking(double its_excess);

        double excess;
        double stacks_per_event;
    };

    double count, offset;
    Stacking stacking;
};

/// The distribution of that level, given the count and a normal prior.
struct Tilted {
    /// By Gauss-Hermite quadrature about the mode, which is sought from `guess`.
    Tilted(const CellCount& cell, double prior_mean, double prior_variance, double guess);

    double mean = 0.0, variance = 0.0;
    double expected = 0.0;  ///< the mean of exp(offset + level)
    /// The count's log-probability plus log(count!), and its derivative by log(excess).
    double log_chance = 0.0, excess_slope = 0.0;
};

}  // namespace lnet
