#pragma once

#include <cstddef>
#include <vector>

#include "base/rng.hpp"
#include "network/network.hpp"

namespace lnet::test {

/// One edge, along the x axis.
[[nodiscard]] Network make_line(double length);
/// One loop.
[[nodiscard]] Network make_ring(double length);
/// Offsets are measured from the hub.
[[nodiscard]] Network make_star(std::size_t arms, double length);
/// side x side vertices.
[[nodiscard]] Network make_grid(std::size_t side, double spacing);

struct Pattern {
    Network network;
    std::vector<Location> events;
};

/// A dozen vertices with loops, parallel edges, tiny edges, many tied distances and, often,
/// several components. Some of the events coincide, and some sit on vertices.
[[nodiscard]] Pattern awkward_pattern(std::uint64_t seed, std::size_t events = 14);

/// The same streets and events in the same order, from another file: edges are reordered, some
/// are reversed, and some are split in two.
[[nodiscard]] Pattern redrawn(const Pattern& pattern, std::uint64_t seed);

}  // namespace lnet::test
