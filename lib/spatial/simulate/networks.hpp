#pragma once

#include <cstddef>
#include <vector>

#include "base/rng.hpp"
#include "base/table.hpp"
#include "network/network.hpp"

namespace lnet {

/// side x side vertices, from the origin to the north-east.
[[nodiscard]] Network grid_network(std::size_t side, double spacing);

/// A tree that does not cross itself: it grows at random over a perturbed square lattice.
[[nodiscard]] Network random_tree(std::size_t edges, double spacing, Rng& rng);

struct City {
    Network network;
    Table attributes;  ///< name, class and aadt of each edge
};

/// A perturbed grid of exactly so many edges, with an arterial road every sixteen streets and a
/// collector every four.
[[nodiscard]] City synthetic_city(std::size_t edges, double spacing, Rng& rng);

}  // namespace lnet
