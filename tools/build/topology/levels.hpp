#pragma once

#include <cstddef>
#include <vector>

#include "topology/chains.hpp"

namespace lnet {

/// Gives each level at a shared point a point of its own, added to `places`, and returns how many
/// points were shared so. Lines meet only if their levels at the point agree. Whole lines' levels
/// part them only where roads pass through on two levels or more, so a road goes on where its
/// bridge ends. Any other line takes the first level that is there.
std::size_t part_levels(Chains& lines, std::vector<Point>& places);

}  // namespace lnet
