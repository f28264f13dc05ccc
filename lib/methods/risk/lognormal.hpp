#pragma once

// A Poisson count with a mean of `due` times a lognormal factor, whose own mean is 1 and whose
// variance is the overdispersion.
namespace lnet::risk {

struct Posterior {
    double mean = 0.0;
    double shape = 0.0;  ///< of the gamma distribution with that mean and variance
};

/// Of the factor, by the trapezoid rule about the mode.
[[nodiscard]] Posterior lognormal_posterior(double count, double due, double overdispersion);

/// The logarithm of the mean of factor^count exp(-due factor), by Laplace's method.
[[nodiscard]] double lognormal_evidence(double count, double due, double overdispersion);

}  // namespace lnet::risk
