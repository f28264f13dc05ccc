#pragma once

#include "network/network.hpp"

namespace lnet {

/// A round distance of some five blocks, and at most a quarter of the network's extent.
[[nodiscard]] double default_r_max(const Network& network);

}  // namespace lnet
