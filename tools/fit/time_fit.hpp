#pragma once

#include "changing_covariates.hpp"
#include "outputs.hpp"

namespace lnet::fit {

/// Throws UsageError for any option that cannot take this variable, which changes in time.
void check_options_in_time(const Options& request, bool is_smooth, const std::string& variable);

/// Fits the Poisson model in space and time, with its tests, and compares it with that of
/// --against. The basis that it leaves is of the rate over the whole period.
void estimate_in_time(Fitted& fitted, const ChangingCovariates& changing, const Formula& formula,
                      const Formula& other, const std::function<bool()>& needs_map_blocks);

}  // namespace lnet::fit
