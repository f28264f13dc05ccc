#pragma once

#include "methods/density/estimate.hpp"
#include "methods/density/level_sets.hpp"
#include "network/surface.hpp"

namespace lnet {

/// The Poisson likelihood, penalised by the total variation of the log density (Bassett and
/// Sharpnack 2019). The result is constant on regions, and has no tails to leak into side streets.
/// It may jump between lixels only, which keeps it finite on a stack of events.
class FusedDensity {
public:
    /// The job's lixels must cover the network, and the job outlive this.
    explicit FusedDensity(const DensityJob& job);
    /// For the rate per unit of an exposure, given its integral over each lixel.
    FusedDensity(const DensityJob& job, std::span<const double> exposures);

    [[nodiscard]] Density estimate(double penalty) const;

private:
    const DensityJob& job_;
    density::MassGraph graph_;
    std::vector<std::uint32_t> node_of_lixel_;
};

}  // namespace lnet
