#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "network/point.hpp"

namespace lnet {

/// For each point, the index of the one that stands for all those linked to it by steps within
/// the tolerance. That is the least of them in x, then y, whatever their order.
[[nodiscard]] std::vector<std::uint32_t> merge_points(std::span<const Point> points,
                                                      double tolerance);

}  // namespace lnet
