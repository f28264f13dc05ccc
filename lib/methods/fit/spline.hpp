#pragma once

#include <span>
#include <vector>

namespace lnet {

/// Natural cubic splines with knots at quantiles of some values: the space of mgcv's "cr" (Wood
/// 2017, section 5.3.1). The first column is the straight line. The squares of the others'
/// coefficients add up to the integral of the squared second derivative, over a range scaled to 1.
class Spline {
public:
    /// With no more knots than there are different values.
    Spline(std::vector<double> values, std::size_t knots);

    /// One fewer than the knots.
    [[nodiscard]] std::size_t columns() const { return knots_.size() - 1; }
    /// Needs three knots. Beyond the ends, each column goes straight on.
    [[nodiscard]] std::vector<double> at(double value) const;

private:
    double origin_ = 0.0, range_ = 1.0;
    std::vector<double> knots_;
    std::vector<double> diagonal_,
        below_;  // the Cholesky factor of the hat functions' Gram matrix
};

/// The p-value of the restricted likelihood ratio against a straight line, by its null distribution
/// (Crainiceanu and Ruppert 2004). `information` has the eigenvalues of the penalised columns'
/// information matrix, and `scores` the score along each eigenvector.
[[nodiscard]] double bending_p_value(std::span<const double> information,
                                     std::span<const double> scores);

}  // namespace lnet
