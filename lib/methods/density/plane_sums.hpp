#pragma once

#include <span>
#include <vector>

#include "network/segment_index.hpp"

namespace lnet::density {

/// Weighted points, or roads of unit weight per length, to be smoothed in the plane.
class PlaneSources {
public:
    PlaneSources(std::span<const Point> points, std::vector<double> weights);
    /// `stretch` is each line's length on the ground over its length on the map.
    PlaneSources(Polylines roads, std::vector<double> stretch);

    /// The sum of exp(-d^2 / (2 deviation^2)) at each target, to about 1e-10 of one term.
    ///
    /// A Gaussian is a convolution of two narrower ones, which a coarse grid gives almost exactly.
    /// So each source is spread on a grid and each target gathered from it, block by block of the
    /// plane.
    [[nodiscard]] std::vector<double> gaussian_sums(std::span<const Point> targets,
                                                    double deviation) const;
    /// The weight within a radius of each target.
    [[nodiscard]] std::vector<double> disc_sums(std::span<const Point> targets,
                                                double radius) const;
    /// All within a radius, and some beyond.
    [[nodiscard]] std::vector<SegmentId> near(Point target, double radius) const;
    /// The mean number of points or segments near a sample of the targets.
    [[nodiscard]] double mean_count_near(std::span<const Point> targets, double radius) const;

private:
    Polylines lines_;  // a point is a line of no length
    std::vector<double> weights_;
    bool are_points_;
    SegmentIndex index_;
};

}  // namespace lnet::density
