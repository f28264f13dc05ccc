#pragma once

#include <span>
#include <vector>

#include "methods/effect/ratio.hpp"

namespace lnet::effect {

/// Empirical Bayes with a prior of any shape (Laird 1978): the ratio of a site's true mean to its
/// typical one is drawn from a mixture of narrow gamma laws, whose weights are fitted to the
/// counts. So a few true outliers keep their counts, while the top of a crowd is drawn back.
/// Returns each site's true mean count. `weights` say how much each site counts in the fit.
[[nodiscard]] std::vector<Expectation> posterior_means(std::span<const double> counts,
                                                       std::span<const double> typical,
                                                       std::span<const double> weights);

}  // namespace lnet::effect
