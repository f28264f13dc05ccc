#pragma once

#include "regression/poisson.hpp"

// Inference for events that depend on each other within blocks of the map.
namespace lnet {

/// Assigns the points to side x side blocks of about equal weight: strips from west to east, each
/// cut from south to north. Points past the end of `weights` have zero weight.
[[nodiscard]] std::vector<std::uint32_t> equal_blocks(std::span<const Point> points,
                                                      std::span<const double> weights,
                                                      std::uint32_t side);

/// Deviance tests with the second-order correction of Rao and Scott (1984).
class ClusteredDeviance {
public:
    /// From the larger model's orthonormal basis, which must outlive this, and the covariance of
    /// its coefficients as the likelihood gives it and as the blocks do.
    ClusteredDeviance(const Basis& basis, std::span<const double> plain,
                      std::span<const double> robust, double error_degrees);

    /// Of the columns from `first` to `end`, added to those before them.
    [[nodiscard]] double p_value(double deviance, std::size_t first, std::size_t end) const;
    /// Of the whole model against one that it spans.
    [[nodiscard]] double p_value(double deviance, const Design& smaller) const;

private:
    const Basis& basis_;
    std::vector<double> root_;     // the lower Cholesky factor of the information
    std::vector<double> effects_;  // the robust covariance, where the plain one is the identity
    double error_degrees_;
};

}  // namespace lnet
