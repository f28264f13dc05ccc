#pragma once

#include "outputs.hpp"

// Models of the counts in cells, whose nodes are the cells' middles.
namespace lnet::fit {

[[nodiscard]] Estimated fit_counts(const Fitted& fitted, const Formula& formula);

/// The counts, any smooth terms, and for a negative binomial model its theta and its test against
/// Poisson's.
void describe_counts(Fitted& fitted);

}  // namespace lnet::fit
