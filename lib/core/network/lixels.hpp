#pragma once

#include <cstddef>
#include <vector>

#include "network/network.hpp"
#include "network/shapes.hpp"

namespace lnet {

inline constexpr std::size_t max_lixels = 50'000'000;

/// Cuts each edge into the fewest equal pieces no longer than `longest`, in order of edge and
/// offset. Throws DataError if that makes more than max_lixels.
[[nodiscard]] std::vector<Stretch> cut_lixels(const Network& network, double longest);

/// Each edge as one stretch.
[[nodiscard]] std::vector<Stretch> whole_edges(const Network& network);

/// Cuts stretches, which are in order of edge and offset, again at some places.
[[nodiscard]] std::vector<Stretch> cut_at(std::vector<Stretch> stretches,
                                          std::vector<Location> cuts, double tolerance);

[[nodiscard]] std::vector<Location> midpoints(std::span<const Stretch> stretches);

}  // namespace lnet
