#pragma once

#include "coverage/findings.hpp"
#include "coverage/periods.hpp"

namespace lnet::coverage {

/// Words of the vocabulary that become rare, and input columns whose values come or go.
/// `period_of` has each event's period. What the `known` findings explain is left out.
[[nodiscard]] std::vector<Finding> find_recodings(const Table& events, const Periods& periods,
                                                  const std::vector<std::size_t>& period_of,
                                                  const std::vector<Finding>& known);

}  // namespace lnet::coverage
