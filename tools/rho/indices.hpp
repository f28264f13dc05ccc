#pragma once

#include "rho.hpp"

namespace lnet::rho {

/// For a formula of several covariates: their indices, and the curve against the first.
[[nodiscard]] Findings analyse_indices(const Document& document, const Options& request,
                                       Context& context);

}  // namespace lnet::rho
