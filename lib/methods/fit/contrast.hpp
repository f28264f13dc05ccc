#pragma once

#include "simulate/cox.hpp"

namespace lnet {

struct Contrast {
    std::vector<double> r, observed, fitted;  ///< the pair correlation in bands, by their middles
    CoxModel model;
    bool is_at_limit = false;  ///< whether the best model lies on the edge of those searched
};

/// The Cox model whose Euclidean pair correlation is nearest the events' (Baddeley et al. 2021,
/// section 7.2). Pairs on one spot are left out. `intensity` is at the events.
[[nodiscard]] Contrast minimum_contrast(CoxFamily family, const Network& network,
                                        const Shapes& shapes, std::span<const Location> events,
                                        std::span<const double> intensity, double r_max);

}  // namespace lnet
