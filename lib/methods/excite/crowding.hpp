#pragma once

#include "methods/excite/close_pairs.hpp"

namespace lnet::excite {

/// The sum of exp(-d² / 2 radius²) over the events within r_max of a site, its own included.
///
/// On each octave of d², the kernel is a short Chebyshev series, to 1e-7 of its peak. So a site
/// keeps only the sums of those polynomials over its events, which serve for every radius.
class Crowding {
public:
    /// For the sites that are wanted. It costs a search from each.
    Crowding(const Vicinity& vicinity, const std::vector<bool>& is_wanted);

    /// Gives a row of its own to each parent that has a road that changes within reach. It sums
    /// along the roads of the parent's date, each event divided by the share of time that its road
    /// was open.
    void allow_for_dates(std::span<const ClosePair> pairs);

    /// Each event's row: its site, unless it has its own.
    [[nodiscard]] std::span<const std::uint32_t> rows() const { return rows_; }
    /// By row, and only right for those wanted. The radius is at least r_max / 250.
    [[nodiscard]] std::vector<double> at(double radius) const;

private:
    const Vicinity& vicinity_;
    std::vector<std::uint32_t> rows_;
    std::vector<double> own_;          // what each row has from its own site
    std::vector<Groups<float>> sums_;  // by chunk and row; from the farthest octave inwards
};

}  // namespace lnet::excite
