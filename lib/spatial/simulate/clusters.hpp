#pragma once

#include <vector>

#include "simulate/sampler.hpp"

namespace lnet {

/// Events, each with the number of the cluster that made it.
struct LabelledPattern {
    std::vector<Location> events;
    std::vector<double> labels;
    std::vector<Location> parents;  ///< by label
};

enum class ClusterShape {
    matern,  ///< uniform on the disc about the parent
    thomas,  ///< a Gaussian distance along the road, which keeps the mean intensity uniform
};

struct ClusterOptions {
    ClusterShape shape = ClusterShape::thomas;
    double parents = 1.0;  ///< mean number
    double size = 1.0;     ///< mean number of events to a parent
    double radius = 1.0;   ///< of the disc; or the standard deviation
};

/// A Neyman-Scott process: unseen Poisson parents, each with a Poisson number of events.
[[nodiscard]] LabelledPattern draw_clusters(const Network& network, const Sampler& parents,
                                            const ClusterOptions& options, Rng& rng);

/// The cell process of Baddeley and Silverman (1984). The roads, laid end to end, are cut into
/// cells that each expect one event, and hold 0, 1 or 10, with a variance of 1.
[[nodiscard]] std::vector<Location> draw_cells(const Surface& surface, double mean, Rng& rng);

/// The end of a random walk of a given length. It starts in a random direction, takes any other
/// road at each vertex, and turns round only at dead ends.
[[nodiscard]] Location random_walk(const Network& network, Location start, double distance,
                                   Rng& rng);

}  // namespace lnet
