#pragma once

#include <span>
#include <vector>

#include "methods/density/estimate.hpp"

namespace lnet::density {

/// How a vertex splits a path: each outgoing arc gets `onward` times its weight, less `back` times
/// it for the arc that leads back.
struct Scattering {
    Scattering(std::size_t degree, bool continuous);

    double onward, back;
    double start;  ///< each arc's share of an event on the vertex: the mean of its limits
};

/// The equal-split kernels of many events at once, beyond their own edges, without following paths.
///
/// What has entered an edge is a function of the distance still to go, and the function of each way
/// out of a vertex is a sum of shifted functions of the ways in. So all are known on a grid of
/// distances, from the kernel's end back to zero. Mass is kept; each shift blurs a little.
class SplitWave {
public:
    SplitWave(const Network& network, std::span<const Location> sources,
              std::span<const double> weights, const Kernel& kernel, bool continuous,
              std::size_t steps);

    [[nodiscard]] double at(Location location) const;
    [[nodiscard]] double integral(const Stretch& stretch) const;

private:
    /// A ring buffer of the latest values that have entered an arc; empty if none ever does.
    struct DelayLine {
        std::size_t first = 0;
        std::uint32_t size = 0;
    };
    class Stepper;

    [[nodiscard]] double cell(std::uint32_t arc, std::size_t step) const;
    [[nodiscard]] double along(std::uint32_t arc, double distance) const;
    [[nodiscard]] double integral(std::uint32_t arc, double from, double to) const;

    const Network& network_;
    std::size_t steps_;
    double step_;
    std::vector<DelayLine> delays_;
    std::vector<double> values_;
};

}  // namespace lnet::density
