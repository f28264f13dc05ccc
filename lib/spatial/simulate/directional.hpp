#pragma once

#include "simulate/clusters.hpp"
#include "simulate/nested_clusters.hpp"

// The two processes with a favoured direction of Moradi, Mateu and Comas.
namespace lnet {

/// A direction and its opposite, in degrees anticlockwise from east.
struct Bearing {
    double angle = 0.0;
    double width = 1.0;  ///< to either side

    [[nodiscard]] bool joins(Point a, Point b) const {
        return std::abs(std::remainder(angle_between(a, b) - angle, 180.0)) <= width;
    }
};

/// Keeps the events that lie on the bearing from their parent, and each other with chance gamma.
[[nodiscard]] LabelledPattern keep_in_line(const Shapes& shapes, const LabelledPattern& clusters,
                                           Bearing bearing, double gamma, Rng& rng);

/// Nested clusters thinned in that way, with gamma above 0, at the level whose radius is nearest
/// to `scale`. More children are drawn, so that an event has as many siblings as the levels say.
[[nodiscard]] Process directional_cluster_process(const Network& network, const Shapes& shapes,
                                                  ClusterLevels levels, Bearing bearing,
                                                  double gamma, double scale, std::size_t count);

struct ImmigrationOptions {
    double mean =
        0.0;  ///< the rate of arrival over that of death: the mean number if none were refused
    Bearing bearing;
    double r_min = 0.0, r_max = 1.0;
    double gamma = 0.0;
};

/// Events arrive and die at random. An arrival's chance of staying is multiplied by gamma for each
/// event between r_min and r_max from it that is off the bearing. Runs for ten mean lifetimes.
[[nodiscard]] std::vector<Location> draw_immigration_death(const Network& network,
                                                           const Shapes& shapes,
                                                           const Sampler& arrivals,
                                                           const ImmigrationOptions& options,
                                                           Rng& rng);

/// The same process once it has settled, given its number of events; the mean is not used.
[[nodiscard]] Process fixed_immigration_process(const Network& network, const Shapes& shapes,
                                                const ImmigrationOptions& options,
                                                std::size_t count);

}  // namespace lnet
