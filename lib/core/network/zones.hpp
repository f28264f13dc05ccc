#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "network/shapes.hpp"

namespace lnet {

/// Stretches of road, each belonging to a numbered zone.
struct Zones {
    std::vector<Stretch> stretches;
    std::vector<std::uint32_t> zone;

    /// Adds a stretch, or lengthens the last if it carries straight on in the same zone.
    void add(const Stretch& stretch, std::uint32_t to_zone, double tolerance);
};

/// Numbers the connected groups that some stretches form, in order of their first members.
/// The stretches must be in order of edge and start; they may overlap.
[[nodiscard]] std::vector<std::uint32_t> connected_groups(const Network& network,
                                                          std::span<const Stretch> stretches);

}  // namespace lnet
