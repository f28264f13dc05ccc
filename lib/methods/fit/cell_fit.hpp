#pragma once

#include "base/rng.hpp"
#include "regression/poisson.hpp"
#include "regression/residuals.hpp"

namespace lnet {

/// A fit, summed over the nodes of each cell. It is enough to simulate the fit, and to refit it.
struct CellFit {
    /// `plain_covariance` is the inverse of the information. A cell without nodes expects nothing.
    CellFit(const Design& design, std::span<const double> node_means,
            std::span<const std::uint32_t> cell_of_node, std::size_t cells,
            std::vector<double> plain_covariance, double k);

    [[nodiscard]] std::size_t size() const { return means.size(); }
    [[nodiscard]] std::span<const double> row(std::size_t cell) const {
        return std::span(terms).subspan(cell * columns, columns);
    }
    /// A count's variance over its mean.
    [[nodiscard]] double spread(std::size_t cell) const {
        return 1.0 + overdispersion * means[cell];
    }

    /// `terms` as a design matrix, with no names and no weights.
    [[nodiscard]] Design design() const;

    /// Simulates the counts.
    [[nodiscard]] std::vector<double> draw(Rng& rng) const;
    /// The covariance times a vector.
    [[nodiscard]] std::vector<double> step_for(std::span<const double> score) const;
    /// The change in the coefficients from one step of Fisher scoring on other counts.
    [[nodiscard]] std::vector<double> step(std::span<const double> counts) const;
    /// The means after that step, linearised, which is exact for a factor's levels.
    [[nodiscard]] std::vector<double> moved(std::span<const double> step) const;

    std::size_t columns;
    std::vector<double> terms;  ///< row-major: each column's mean in a cell, weighted by intensity
    std::vector<double> means, covariance;
    double overdispersion;
};

struct Influence {
    double distance = 0.0;      ///< Cook's (1977)
    std::vector<double> shift;  ///< of the coefficients, were the cell left out; to first order
};

[[nodiscard]] Influence influence_of(const CellFit& fit, std::size_t cell, double count);

}  // namespace lnet
