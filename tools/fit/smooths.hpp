#pragma once

#include "outputs.hpp"

// The terms s(covariate) and s(network).
namespace lnet::fit {

/// The log-likelihood is that of the counts.
[[nodiscard]] Estimated fit_with_smooths(const Fitted& fitted, const Formula& formula);

/// Each term's degrees of freedom and test, the splines' curves, and the field's map.
void describe_smooths(const Fitted& fitted);

}  // namespace lnet::fit
