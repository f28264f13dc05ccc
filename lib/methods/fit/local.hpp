#pragma once

#include "base/groups.hpp"
#include "methods/fit/cell_fit.hpp"
#include "methods/fit/cells.hpp"

namespace lnet {

struct LocalData {
    const Cells& cells;
    const CellFit& fit;
    std::span<const double> counts;
    std::span<const double> to_original;   ///< as in a Basis
    std::span<const std::uint32_t> order;  ///< in which cells are tried as centres
    std::span<const std::uint32_t> block;  ///< of each cell; blocks are taken as independent
    std::size_t blocks = 0;
    double events = 0.0;  ///< in a window
};

/// Local likelihood (Loader 1999; Baddeley 2017). A window's radius R, by shortest path, is the
/// least that holds LocalData::events. A cell at distance d has the weight (1 - (d / R)^2)^2.
/// Every cell is within R / 4 of some window's centre.
class LocalLikelihood {
public:
    explicit LocalLikelihood(const LocalData& data);

    struct Window {
        std::uint32_t centre = 0;
        double radius = 0.0;  ///< infinite if its component has too few events to fill it
        /// From the coefficients of the whole fit; empty if it has too few events.
        std::vector<double> step = {};
        /// The same for the original coefficients; missing for a term that hardly varies here.
        std::vector<double> shift = {}, error = {};
    };

    [[nodiscard]] const std::vector<Window>& windows() const { return windows_; }
    [[nodiscard]] const Window& window_of(std::size_t cell) const {
        return windows_[nearest_[cell]];
    }

    /// For the rate itself, and then each term: how far the windows' first-order estimates lie from
    /// their mean, in standard errors, squared and averaged over the events. Each block's residuals
    /// are multiplied by its sign; random signs make the null distribution (Wu 1986).
    [[nodiscard]] std::vector<double> variation(std::span<const double> signs) const;

private:
    class WindowFitter;

    std::size_t columns_;
    std::vector<Window> windows_;
    std::vector<std::uint32_t> nearest_;
    std::vector<double> weights_;  // for each window and column
    // For each window: its blocks, and for each of those its part in each column's estimate.
    Groups<std::uint32_t> blocks_;
    Groups<double> parts_;
};

}  // namespace lnet
