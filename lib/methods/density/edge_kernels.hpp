#pragma once

#include <span>
#include <vector>

#include "base/kernel.hpp"
#include "paths/edge_survey.hpp"
#include "paths/query_points.hpp"

namespace lnet::density {

/// Sums the kernels of several sources on one edge. They share its two searches, and one flat list
/// of what lies within reach.
class EdgeKernels {
public:
    /// The network and the targets must outlive it.
    EdgeKernels(const Network& network, const QueryPoints& targets, KernelShape shape,
                double bandwidth);

    void start(EdgeId edge);
    /// The kernel's integral over the network, about a source on the edge.
    [[nodiscard]] double mass(double offset) const;
    void add(double offset, double weight);
    /// Adds what was summed since start() to each target's value.
    void finish(std::span<double> values) const;

    /// Distances from the two ends of the edge, padded with infinities to a multiple of four.
    struct Distances {
        std::vector<double> via_from, via_to;
    };

private:
    const Network& network_;
    const QueryPoints& targets_;
    Kernel kernel_;
    bool is_parabola_;
    EdgeSurvey survey_;
    EdgeId edge_ = 0;

    Distances to_targets_, to_starts_, to_ends_;  // the last two of the other edges
    std::vector<double> lengths_, sums_, own_sums_;
    std::vector<std::uint32_t> ids_;
};

}  // namespace lnet::density
