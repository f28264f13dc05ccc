#pragma once

#include <cstdint>
#include <span>

#include "topology/road_lines.hpp"

namespace lnet {

/// Gives lines a shared point wherever they cross on one level. `levels` holds a number per
/// feature, or is empty if all are on the ground. The result needs noding.
[[nodiscard]] RoadLines add_crossings(const RoadLines& roads, std::span<const std::uint32_t> levels,
                                      double tolerance, Repairs& repairs);

}  // namespace lnet
