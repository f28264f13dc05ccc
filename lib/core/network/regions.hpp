#pragma once

#include <functional>
#include <span>
#include <vector>

#include "network/network.hpp"

namespace lnet {

/// Which of so many compact regions each edge is in, from 0. They have about equal shares of the
/// edges and the events together.
[[nodiscard]] std::vector<std::uint32_t> split_into_regions(const Network& network,
                                                            std::span<const Location> events,
                                                            std::size_t count);

/// How a sum over events or trips is shared among runs, each of which takes those that start in one
/// region and follows them as far into the others as they reach.
struct Regions {
    /// What those on the marked edges add.
    using Part = std::function<std::vector<double>(const std::vector<bool>& is_own)>;

    std::size_t count = 0;  ///< zero if the work is not split
    /// In one region's run, that region's part. Once they are joined, the sum of them all.
    std::function<std::vector<double>(std::size_t width, const Part& part)> sum = {};
};

}  // namespace lnet
