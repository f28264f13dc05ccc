#pragma once

#include <vector>

#include "base/rng.hpp"
#include "network/surface.hpp"

namespace lnet {

struct SelfExciting {
    double events = 0.0;  ///< their mean number, including any after the period's end
    double share = 0.0;   ///< the mean number that each sets off
    double radius = 1.0;
    double delay = 1.0, days = 365.0;
    /// Of the primary events, those put between 7 and 9 or 16 and 18 o'clock.
    double rush = 0.0;
};

struct Cascade {
    std::vector<Location> events;
    std::vector<double> times;    ///< in days, from 0
    std::vector<double> parents;  ///< missing for a primary event
};

/// A Hawkes process. Primary events follow the surface. Each event sets off a Poisson number of
/// others, after exponential delays, with a density in proportion to the surface times a Gaussian
/// of the distance by road.
[[nodiscard]] Cascade draw_cascade(const Network& network, const Surface& surface,
                                   const SelfExciting& model, Rng& rng);

}  // namespace lnet
