#pragma once

#include "appraisal.hpp"

namespace lnet::effect {

/// For --by: studies each kind of works on its own, and adds the table effect_groups and a
/// paragraph. A place with several kinds is in a group of such places.
void describe_groups(const Subset& places, const Design& design, const Options& options,
                     std::optional<double> accident_cost, Findings& findings);

}  // namespace lnet::effect
