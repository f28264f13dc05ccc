#pragma once

#include "methods/risk/accidents.hpp"
#include "methods/risk/rate_model.hpp"

// The heavy tail of the prior. An outlier is a node, or a run of cells along a stroke, whose rate
// is several times the typical one, for all of the period or for part of it. How common outliers
// are, how long, how high and how lasting is fitted by EM (Dempster, Laird and Rubin 1977),
// together with the mean and the overdispersion of the ordinary places.
namespace lnet::risk {

/// Some cells that may be one outlier. Of those that overlap, at most one is.
struct Outlier {
    std::vector<std::uint32_t> cells;
    double chance = 0.0;
    /// If it is one: the mean, and the mean square, of its rate to come over the typical rate.
    double ratio = 0.0, square = 0.0;
};

struct Tail {
    /// What turns the typical mean and overdispersion into those of places that are no outliers.
    struct Ordinary {
        double mean = 1.0, overdispersion = 1.0;
    };

    std::array<Ordinary, Units::kinds> ordinary;
    std::vector<Outlier> outliers;  ///< along each stroke in turn
    std::vector<double> chance;     ///< by unit: the most that any of its cells has

    /// By unit: whether that is above a half.
    [[nodiscard]] std::vector<bool> likely() const;
};

/// `concentration` is that of cell_concentration.
[[nodiscard]] Tail fit_tail(const Units& units, const RateModel& typical,
                            std::span<const Accident> accidents, double concentration);

}  // namespace lnet::risk
