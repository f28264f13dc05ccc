#pragma once

#include "base/error.hpp"
#include "document/document.hpp"
#include "methods/risk/features.hpp"
#include "safety/options.hpp"
#include "safety/traffic.hpp"

namespace lnet::safety {

/// --exposure, --class and --covariates, as terms of a regression. Text gives an indicator for each
/// value, and a positive number that spans a factor of twenty gives its logarithm.
[[nodiscard]] std::vector<risk::Attribute> read_attributes(const Document& document,
                                                           const Options& options,
                                                           const Traffic& traffic,
                                                           const Units& units, const Warn& warn);

}  // namespace lnet::safety
