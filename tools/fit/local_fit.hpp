#pragma once

#include "outputs.hpp"

namespace lnet::fit {

/// Maps of coefficients that vary along the network, and tests of whether they do. No node may span
/// two lixels.
void add_local_fit(const Fitted& fitted);

}  // namespace lnet::fit
