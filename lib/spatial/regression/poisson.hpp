#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "network/point.hpp"

// Log-linear Poisson likelihood (Baddeley et al. 2021, equations 27 and 28).
namespace lnet {

/// A model matrix. Its rows are quadrature nodes, then events, then places to predict at.
struct Design {
    std::vector<std::string> names;  ///< the first is the intercept
    std::vector<double> values;      ///< column after column
    std::vector<double> offset;      ///< of every row
    std::vector<double> weights;     ///< of the nodes
    std::size_t events = 0;

    [[nodiscard]] std::size_t rows() const { return offset.size(); }
    [[nodiscard]] std::size_t columns() const { return names.size(); }
    [[nodiscard]] double at(std::size_t row, std::size_t column) const {
        return values[column * rows() + row];
    }
};

/// A design whose columns were recombined for numerical stability.
struct Basis {
    Design design;
    std::vector<double> to_original;  ///< a square matrix that carries coefficients back
};

/// By Gram-Schmidt, so that raw coordinates in the millions lose no precision.
/// Throws DataError, naming the terms, if they are collinear.
[[nodiscard]] Basis orthonormal_basis(Design design);

/// Each column with mean 0 and variance 1 over the network, as penalties need.
[[nodiscard]] Basis standardised_basis(Design design);

/// Whether the other design, on the same rows, is nested in an orthonormal basis.
[[nodiscard]] bool spans(const Basis& basis, const Design& other);

struct Fit {
    std::vector<double> coefficients;  ///< of the basis
    std::vector<double> covariance;    ///< square; empty if there is none
    double log_likelihood = 0.0;
};

/// Newton's method on the first `columns` columns. Throws DataError, naming the term that
/// diverges, if the likelihood has no maximum.
[[nodiscard]] Fit maximise(const Basis& basis, std::size_t columns,
                           std::span<const double> start = {});

/// The same for a count at each node, in place of the design's events.
[[nodiscard]] Fit maximise_counts(const Basis& basis, std::span<const double> counts,
                                  std::size_t columns);

/// The count that a fit expects of each node.
[[nodiscard]] std::vector<double> node_means(const Basis& basis, const Fit& fit);

/// A covariance that allows for dependence within blocks: the one-step jackknife of MacKinnon and
/// White (1985). `block` is given for each node and event.
[[nodiscard]] std::vector<double> block_covariance(const Basis& basis, const Fit& fit,
                                                   std::span<const std::uint32_t> block,
                                                   std::size_t blocks);

/// The score and the information of each row, with respect to its linear predictor.
struct RowSlopes {
    std::span<const double> score, information;
    /// If the likelihood was penalised: the square matrix that adds to its information.
    std::span<const double> penalty = {};
};

/// The same jackknife, for any likelihood.
[[nodiscard]] std::vector<double> block_covariance(const Design& design, const RowSlopes& slopes,
                                                   std::span<const std::uint32_t> block,
                                                   std::size_t blocks);

/// The covariance when pairs of events have a known correlation (Waagepetersen 2007), which is 1
/// beyond `reach` and changes little over a twentieth of that. `places` are the nodes'.
[[nodiscard]] std::vector<double> correlated_covariance(
    const Basis& basis, const Fit& fit, std::span<const Point> places,
    const std::function<double(double)>& pair_correlation, double reach);

struct Estimates {
    std::vector<double> value, error;  ///< the standard error is missing without a covariance
};

[[nodiscard]] Estimates original_coefficients(const Basis& basis, const Fit& fit);

/// The part of a fit that some of the original columns make, with a mean of zero over the nodes.
/// The basis must be orthonormal.
[[nodiscard]] Fit part_of(const Basis& basis, const Fit& fit, std::span<const std::size_t> columns);

/// A linear combination of the coefficients, and its standard error.
[[nodiscard]] std::pair<double, double> combination(const Fit& fit,
                                                    std::span<const double> factors);

/// The intensity in `count` rows from `first`, summed over `runs` consecutive sets of such rows,
/// with the standard error of its logarithm.
[[nodiscard]] Estimates predict(const Basis& basis, const Fit& fit, std::size_t first,
                                std::size_t count, std::size_t runs = 1);

/// Maximises the log-likelihood less ridge / 2 times the squared coefficients, intercept excepted.
[[nodiscard]] Fit ridge_fit(const Basis& basis, double ridge);

struct PenaltyOptions {
    double lasso_share = 1.0;  ///< 0 is ridge
    /// Each event's fold, for cross-validation; without them BIC chooses.
    std::vector<std::uint32_t> fold;
};

struct PenaltyPath {
    std::vector<double> penalty, degrees_of_freedom, score;  ///< the least score is the best
    std::vector<Fit> fits;
    std::size_t best = 0;
};

/// The elastic net (Zou and Hastie 2005) by coordinate descent (Friedman et al. 2010).
[[nodiscard]] PenaltyPath penalty_path(const Basis& basis, const PenaltyOptions& options);

}  // namespace lnet
