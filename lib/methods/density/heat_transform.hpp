#pragma once

#include <vector>

#include "methods/density/estimate.hpp"
#include "sparse/vertex_system.hpp"

// Exact leave-out values of the heat kernel. On an edge the Laplace transform of the density is a
// sum of two exponentials, so at each node of a contour one sparse system on the vertices gives it
// everywhere, and the system's inverse gives what each site adds to itself.
namespace lnet::heat {

/// One contour serves a whole range of bandwidths (Weideman and Trefethen 2007).
class LeaveOutTransform {
public:
    /// For several sets of weights on the job's sites.
    LeaveOutTransform(const DensityJob& job, const std::vector<std::vector<double>>& weights,
                      double least, double most);

    /// At each site, the density of all the others.
    [[nodiscard]] std::vector<double> others(std::size_t set, double bandwidth) const;

private:
    std::vector<Complex> nodes_;
    std::vector<std::vector<std::vector<Complex>>>
        values_;  // by node, set and site; with the node's weight
};

/// Fills in `own` and `others`, also for an adaptive bandwidth.
void leave_out(const DensityJob& job, double bandwidth, Density& result);

}  // namespace lnet::heat
