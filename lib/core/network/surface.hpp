#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/groups.hpp"
#include "network/network.hpp"
#include "network/shapes.hpp"

namespace lnet {

/// A function on a network that is constant on each of some stretches, and zero elsewhere.
class Surface {
public:
    /// One value per stretch. Throws DataError if two stretches overlap. The network must
    /// outlive the surface.
    Surface(const Network& network, std::vector<Stretch> stretches, std::vector<double> values);
    /// The same value everywhere.
    Surface(const Network& network, double value);

    [[nodiscard]] const std::vector<Stretch>& stretches() const { return stretches_; }
    [[nodiscard]] const std::vector<double>& values() const { return values_; }

    /// On a vertex, the mean over the edges that meet there.
    [[nodiscard]] double at(Location location) const;
    [[nodiscard]] std::vector<double> at(std::span<const Location> locations) const;

    /// The stretch that holds the location, on its own edge; or no_id.
    [[nodiscard]] std::uint32_t row_at(Location location) const;

    [[nodiscard]] double integral() const { return integral_; }
    [[nodiscard]] double integral(const Stretch& over) const;
    /// The integral along an edge from its start to the location.
    [[nodiscard]] double integral_to(Location location) const;

private:
    /// The last stretch that starts at or before the location, or no_id.
    [[nodiscard]] std::uint32_t stretch_before(Location location) const;
    [[nodiscard]] double on_edge(Location location) const;

    const Network* network_;
    std::vector<Stretch> stretches_;
    std::vector<double> values_;
    std::vector<double> integral_before_;
    Groups<std::uint32_t> by_edge_;
    double integral_ = 0.0;
};

}  // namespace lnet
