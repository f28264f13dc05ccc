#pragma once

#include <span>
#include <vector>

#include "sparse/ordering.hpp"

namespace lnet {

/// L D L' of a symmetric matrix whose rows have positive sums (masses) and negative couplings, as
/// in a step of diffusion.
///
/// The factor's entries fade with distance, and those under 1e-13 of the masses are dropped. On a
/// grid of n nodes the work is then in proportion to n, where the whole factor takes n^1.5.
/// Elimination carries the masses and not the diagonal, so that nothing cancels and no mass is lost
/// (Grassmann, Taksar and Heyman 1985).
class IncompleteFactor {
public:
    /// Rows are eliminated in order: number them by minimum_degree_ranks.
    IncompleteFactor(std::vector<double> masses, std::span<const Coupling> couplings);

    /// In place.
    void solve(std::span<double> values) const;

    [[nodiscard]] std::size_t entries() const { return rows_.size(); }

private:
    std::vector<double> pivots_;
    std::vector<std::size_t> starts_{0};  // of each column
    std::vector<std::uint32_t> rows_;     // below the diagonal, rising
    std::vector<double> lower_;
};

}  // namespace lnet
