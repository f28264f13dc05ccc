#pragma once

#include "base/error.hpp"

namespace lnet {

/// Marks an error whose message names parameters in backticks, as in "lower `r_max`". Methods know
/// nothing of the command line; a tool prints each name as its option, here --r-max.
struct NamesParameters {};

struct ParameterError : DataError, NamesParameters {
    using DataError::DataError;
};

struct ParameterUsageError : UsageError, NamesParameters {
    using UsageError::UsageError;
};

}  // namespace lnet
