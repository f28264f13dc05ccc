#pragma once

#include <span>
#include <vector>

#include "methods/density/element.hpp"
#include "methods/density/mesh.hpp"
#include "network/shapes.hpp"

namespace lnet {

/// The heat kernel estimate of intensity: each event is a unit of heat (or its weight), which
/// spreads by df/dt = f''/2 until t = bandwidth^2. The density is continuous at vertices, and no
/// heat is lost there or at dead ends. On a long straight road it is a sum of Gaussians whose
/// standard deviation is the bandwidth.
///
/// McSwiggan, Baddeley and Nair (2017), Scand. J. Statist. 44, 324-345.
class HeatDensity {
public:
    /// Without weights each event counts once. The network must outlive the density.
    /// Throws DataError for a negative weight, or a bandwidth lost in the network's rounding.
    HeatDensity(const Network& network, std::span<const Location> events, double bandwidth,
                std::span<const double> weights = {});

    [[nodiscard]] double at(Location location) const;
    [[nodiscard]] std::vector<double> at(std::span<const Location> locations) const;
    [[nodiscard]] std::vector<double> means(std::span<const Stretch> stretches) const;

private:
    [[nodiscard]] double mean(const Stretch& stretch) const;

    heat::Mesh mesh_;
    std::vector<heat::Polynomial> pieces_;
};

/// Scott's rule: the geometric mean of the standard deviations of x and y, times n^(-1/6). Events
/// on one horizontal or vertical line get the one-dimensional rule, sd times n^(-1/5). Throws
/// DataError unless there are two events in different places.
[[nodiscard]] double scott_bandwidth(std::span<const Point> events);

/// Returns the bandwidth. Throws DataError if it is lost in the network's rounding.
double check_bandwidth(const Network& network, double bandwidth);

}  // namespace lnet
