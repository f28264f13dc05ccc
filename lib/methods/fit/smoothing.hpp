#pragma once

#include "methods/fit/cells.hpp"
#include "regression/poisson.hpp"

// Penalised regression of counts. The penalties, and any overdispersion, maximise Laplace's
// approximation to the restricted likelihood (Wood 2011).
namespace lnet {

/// A range of the original columns that share one ridge penalty.
struct Penalised {
    std::size_t first = 0, count = 0;
};

struct SmoothModel {
    const Basis& basis;  ///< its nodes are the cells, and its penalised columns come last
    std::span<const double> counts;
    std::vector<Penalised> splines;
    /// If set, each cell also has a level of its own, and the integral of that field's squared
    /// slope is penalised (Schneble and Kauermann 2022).
    const Cells* field = nullptr;
    bool is_overdispersed = false;
};

struct SmoothFit {
    struct Term {
        double penalty = 0.0;
        double degrees = 0.0;  ///< of freedom, of its penalised part
        double p_value = 0.0;  ///< against having no such part; missing for the field
    };

    Fit fit;  ///< with the Bayesian covariance, and the log-likelihood of the counts
    std::vector<Term> terms;      ///< the splines, then the field
    std::vector<double> penalty;  ///< the splines', as a square matrix on the basis
    double degrees = 0.0;
    double overdispersion = 0.0;
    // By cell.
    std::vector<double> means, field;
    std::vector<double> errors;  ///< of the logarithms of the means
};

/// Throws DataError if it does not converge.
[[nodiscard]] SmoothFit fit_smooth(const SmoothModel& model);

}  // namespace lnet
