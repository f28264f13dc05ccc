#pragma once

#include <span>
#include <vector>

#include "simulate/sampler.hpp"

// Thomas clusters of Thomas clusters, which can follow a pattern that clusters at several scales.
namespace lnet {

struct ClusterLevel {
    double size = 0.0;    ///< the mean number of events in a cluster of this level
    double radius = 0.0;  ///< the standard deviation of its members' distance from its centre
};
/// The widest first. Empty for independent events.
using ClusterLevels = std::vector<ClusterLevel>;

/// The levels, three at most, that best explain the distances between events up to `reach`, by Palm
/// likelihood (Tanaka, Ogata and Stoyan 2008). A level is kept only if it explains clearly more
/// than chance would. Given a background, only clustering beyond that counts.
[[nodiscard]] ClusterLevels fit_cluster_levels(const Network& network, const Shapes& shapes,
                                               std::span<const Location> events, double reach,
                                               const Surface* background = nullptr);

/// The chance that a child is kept.
using Thinning = std::function<double(std::size_t level, Location parent, Location child)>;

/// Exactly `count` events, in clusters that lie anywhere and, unless thinned, favour no direction.
/// The network must outlive the process.
[[nodiscard]] Process nested_cluster_process(const Network& network, ClusterLevels levels,
                                             std::size_t count, Thinning thinning = {});

}  // namespace lnet
