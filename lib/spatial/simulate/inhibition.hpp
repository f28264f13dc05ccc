#pragma once

#include <vector>

#include "simulate/sampler.hpp"

// Patterns in which no two events are within a radius along the network (Matérn 1960).
namespace lnet {

/// Keeps the proposals that have no other near them.
[[nodiscard]] std::vector<Location> thin_matern_1(const Network& network,
                                                  std::vector<Location> proposals, double radius);

/// Keeps the proposals that have no earlier one near them, kept or not.
[[nodiscard]] std::vector<Location> thin_matern_2(const Network& network,
                                                  const std::vector<Location>& proposals,
                                                  double radius);

/// Adds events wherever there is room, until there are `count`. Throws DataError when ten thousand
/// proposals in a row find none.
[[nodiscard]] std::vector<Location> draw_inhibited(const Network& network, const Sampler& proposals,
                                                   std::size_t count, double radius, Rng& rng);

}  // namespace lnet
