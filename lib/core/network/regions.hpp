#pragma once

#include <functional>
#include <span>
#include <vector>

#include "network/network.hpp"

namespace lnet {

/// Partitions the edges into compact regions, numbered from 0, and returns each edge's. The regions
/// have about equal shares of the edges and events together.
[[nodiscard]] std::vector<std::uint32_t> split_into_regions(const Network& network,
                                                            std::span<const Location> events,
                                                            std::size_t count);

/// Splits a sum over events or trips among several runs. Each run takes those that start in its
/// region, and follows them across its border as far as they reach.
struct Regions {
    /// The part of the sum from those that start on the marked edges.
    using Part = std::function<std::vector<double>(const std::vector<bool>& is_own)>;

    std::size_t count = 0;  ///< zero if the work is not split
    /// Returns one region's part in that region's run, and the whole sum once the runs are joined.
    std::function<std::vector<double>(std::size_t width, const Part& part)> sum = {};
    bool is_partial = false;  ///< in one region's run, whose findings are discarded
};

}  // namespace lnet
