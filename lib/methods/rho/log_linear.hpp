#pragma once

#include <utility>

#include "regression/likelihood.hpp"

// Log-linear rates over weighted rows, given the number of events.
namespace lnet::fitting {

using Rows = Eigen::Ref<const Matrix>;

struct Moments {
    /// Exact only for columns that are roughly centred.
    Moments(const Rows& x, const Vector& weights)
        : total(weights.sum()),
          mean(x.transpose() * weights / total),
          covariance(cross_product(x, weights.array() / total, Vector::Zero(x.cols()))) {
        covariance -= mean * mean.transpose();
    }

    double total;
    Vector mean;
    Matrix covariance;
};

/// The weights times exp(x slopes), scaled to a sum of 1, and the logarithm of the divisor.
[[nodiscard]] std::pair<Vector, double> tilted(const Rows& x, const Vector& weights,
                                               const Vector& slopes);

/// Moves the slopes to those of the log-linear rate under which x has the given mean, by Newton's
/// method. Returns each row's share of that rate. Half the squared slopes, times `ridge`, are taken
/// from the log-likelihood per event.
Vector fit_slopes(const Rows& x, const Vector& weights, const Vector& mean, Vector& slopes,
                  double ridge = 0.0);

}  // namespace lnet::fitting
