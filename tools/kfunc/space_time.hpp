#pragma once

#include "patterns.hpp"

// What --t-max adds beside the curve.
namespace lnet::kfunc {

/// Throws UsageError for a test that cannot be made.
void check_space_time(const Options& request);

/// The settings in time and, with --local, each event's own K and its test.
void add_space_time(Context& context, const Metric& metric, const Options& request,
                    const PatternSource& patterns, Findings& findings);

}  // namespace lnet::kfunc
