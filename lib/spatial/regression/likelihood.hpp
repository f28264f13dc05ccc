#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include "regression/poisson.hpp"

// For source files only: it brings in Eigen.
namespace lnet::fitting {

using Eigen::Index;
using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

inline Index index(std::size_t value) { return static_cast<Index>(value); }

inline Eigen::Map<const Vector> view(std::span<const double> values) {
    return {values.data(), index(values.size())};
}

inline Eigen::Map<const Matrix> view(const Design& design) {
    return {design.values.data(), index(design.rows()), index(design.columns())};
}

using NodeRows = Eigen::Map<const Matrix, 0, Eigen::OuterStride<>>;

inline NodeRows node_rows(const Design& design) {
    return {design.values.data(), index(design.weights.size()), index(design.columns()),
            Eigen::OuterStride<>(index(design.rows()))};
}

/// The logarithm of each node's expected count when all coefficients are zero.
inline Vector node_offsets(const Design& design) {
    return view(design.offset).head(index(design.weights.size())).array() +
           view(design.weights).array().log();
}

inline Matrix inverse(const Eigen::LLT<Matrix>& factor) {
    return factor.solve(Matrix::Identity(factor.rows(), factor.rows()));
}

/// X'WX + diag(ridge), for weights that are not negative.
[[nodiscard]] Matrix cross_product(const Eigen::Ref<const Matrix>& x, const Eigen::ArrayXd& weights,
                                   const Vector& ridge);

inline std::vector<double> stored(const Matrix& matrix) {
    return {matrix.data(), matrix.data() + matrix.size()};
}

/// The log-likelihood of the first columns of a design, with its derivatives.
struct Likelihood {
    Likelihood(const Design& of, std::size_t columns);

    struct Local {
        double value = 0.0;
        Vector gradient;
        Matrix information;
    };

    [[nodiscard]] Local at(const Vector& coefficients) const;

    /// The best fit that has an intercept only.
    [[nodiscard]] Vector constant_fit() const;

    const Design& design;
    Vector event_sums;
    double event_offsets;
};

}  // namespace lnet::fitting
