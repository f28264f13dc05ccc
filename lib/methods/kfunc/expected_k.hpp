#pragma once

#include <vector>

#include "methods/kfunc/k_function.hpp"

namespace lnet {

struct MeanDiscLength {
    std::vector<double> length;  ///< at options.distances()
    bool exact = true;           ///< false if taken over a sample of the edges
};

/// The length of the disc of radius r, averaged over every centre on the network: what the
/// uncorrected K is for random events (Baddeley et al. 2021, equation 32).
///
/// The integral is done in closed form, at two searches per edge. Where that would visit over
/// four times `budget` vertices, it is done within the budget, for edges picked at even intervals
/// of length.
[[nodiscard]] MeanDiscLength mean_disc_length(const Network& network, const KOptions& options,
                                              double budget = 3e7);

/// The share of the network, judged at a few hundred evenly spread places, from which nothing
/// lies as far as r. There Ang's K of random events falls short of r.
[[nodiscard]] double share_out_of_reach(const Network& network, double r);

}  // namespace lnet
