#pragma once

#include <cstddef>
#include <vector>

#include "network/surface.hpp"

namespace lnet {

/// Seeds for tiles of like size, chosen without the events and whatever the order of the lines.
///
/// Recursive straight cuts divide the surface's mass into `count` equal cells. Each seed is the
/// place in its cell that is nearest the cell's centre of mass.
[[nodiscard]] std::vector<Location> spread_seeds(const Shapes& shapes, const Surface& surface,
                                                 std::size_t count);

/// 2 n^0.4, the usual number of classes for a chi-squared test, but at most one to ten events.
[[nodiscard]] std::size_t default_tile_count(std::size_t events);

}  // namespace lnet
