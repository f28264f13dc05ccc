#pragma once

#include "outputs.hpp"

namespace lnet::fit {

inline constexpr const char* network_cox_model = "lgcp-network";

/// Throws UsageError for a flag that this model does not take, or that only it takes.
void check_network_field(const Options& request);

/// Fits that model on pieces of road of its own, and adds its coefficients, parameters and maps.
void add_network_field(Fitted& fitted, const Formula& formula, RowOptions options);

}  // namespace lnet::fit
