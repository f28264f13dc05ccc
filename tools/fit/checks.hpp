#pragma once

#include "outputs.hpp"

namespace lnet::fit {

/// Residual maps, lurking-variable, partial-residual and Q-Q plots, leverage and influence. No node
/// may span two lixels.
void check_fit(const Fitted& fitted, const Formula& formula, double bandwidth);

}  // namespace lnet::fit
