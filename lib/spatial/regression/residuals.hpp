#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace lnet {

/// At most `most` groups of cells, by the value of a covariate. Equal values stay together.
struct Bins {
    /// With equal expected counts.
    Bins(std::span<const double> values, std::span<const double> means, std::size_t most);
    /// At the quantiles of a sample, which is quick for millions of cells.
    Bins(std::span<const float> values, std::size_t most);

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
/// al. (2005), and the CURE plot of Hauer and Bamfo (1997). The means are multiplied by `scale`.
[[nodiscard]] std::vector<double> cumulative_residuals(const Bins& bins,
                                                       std::span<const double> counts,
                                                       std::span<const double> means,
                                                       double scale = 1.0);

/// Some 50 of the cells' Pearson residuals, in order, at ranks that lie closer in the tails.
[[nodiscard]] std::vector<double> residual_quantiles(std::span<const double> counts,
                                                     std::span<const double> means, double k);

}  // namespace lnet
