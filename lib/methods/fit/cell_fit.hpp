#pragma once

#include "base/rng.hpp"
#include "regression/poisson.hpp"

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

    /// The terms, with no names and no weights.
    [[nodiscard]] Design design() const;

    /// Counts from the model.
    [[nodiscard]] std::vector<double> draw(Rng& rng) const;
    /// The covariance times a vector.
    [[nodiscard]] std::vector<double> step_for(std::span<const double> score) const;
    /// How far other counts move the coefficients, to first order.
    [[nodiscard]] std::vector<double> step(std::span<const double> counts) const;
    /// The means after that step. Taken as linear in it, they are exact for a factor's levels.
    [[nodiscard]] std::vector<double> moved(std::span<const double> step) const;

    std::size_t columns;
    std::vector<double> terms;  ///< row after row: their means over each cell's expected events
    std::vector<double> means, covariance;
    double overdispersion;
};

/// Cells in groups by the value of a covariate. Equal values stay together, and otherwise the
/// groups expect equal counts.
struct Bins {
    Bins(std::span<const double> values, std::span<const double> means, std::size_t most);

    [[nodiscard]] std::size_t size() const { return tops.size(); }
    /// Of amount(cell).
    template <typename Amount>
    [[nodiscard]] std::vector<double> sums(const Amount& amount) const {
        std::vector<double> totals(size(), 0.0);
        for (std::size_t cell = 0; cell < of_cell.size(); ++cell)
            totals[of_cell[cell]] += amount(cell);
        return totals;
    }

    std::vector<std::uint32_t> of_cell;
    std::vector<double> tops;  ///< the largest value in each
};

/// The sum of the raw residuals up to the top of each bin: the lurking variable plot of Baddeley et
/// al. (2005), and the CURE plot of Hauer and Bamfo (1997).
[[nodiscard]] std::vector<double> cumulative_residuals(const Bins& bins,
                                                       std::span<const double> counts,
                                                       std::span<const double> means);

/// Some 50 of the cells' Pearson residuals, in order, at ranks that lie closer in the tails.
[[nodiscard]] std::vector<double> residual_quantiles(std::span<const double> counts,
                                                     std::span<const double> means, double k);

struct Influence {
    double distance = 0.0;      ///< Cook's (1977)
    std::vector<double> shift;  ///< of the coefficients, were the cell left out; to first order
};

[[nodiscard]] Influence influence_of(const CellFit& fit, std::size_t cell, double count);

}  // namespace lnet
