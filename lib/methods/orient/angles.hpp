#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "metrics/dated_paths.hpp"
#include "network/shapes.hpp"

// Angles are in degrees, anticlockwise from east, of the straight line between two events that are
// near each other by shortest path (Moradi, Mateu and Comas). Events on one spot count once.
// Where roads change, `dates` are those of `from`, and a spot's weight is shared among its events.
namespace lnet {

struct WeightedAngle {
    double angle = 0.0;
    double weight = 1.0;
};

struct NeighbourAngles {
    std::vector<WeightedAngle> angles;
    double median_distance = missing;
};

/// From each place in `from` to its k-th nearest other place in `to`. Neighbours that tie share the
/// weight, and a place with too few neighbours has no angle.
[[nodiscard]] NeighbourAngles neighbour_angles(const Network& network, const Shapes& shapes,
                                               std::span<const Location> from,
                                               std::span<const Location> to, std::size_t k,
                                               EventDates dates = {});

enum class PairWeight {
    ang,        ///< 1 / m(u, r)
    published,  ///< m(u, r | angle) / m(u, r)^2, which depends on where angle zero lies
};

struct PairOptions {
    double r_min = 0.0, r_max = 1.0;
    PairWeight weight = PairWeight::ang;
};

/// K(r_max, angle) - K(r_min, angle) at each whole degree from 0 to 360 (equation 8). The last
/// value is the same difference of Ang's K.
[[nodiscard]] std::vector<double> angular_k(const Network& network, const Shapes& shapes,
                                            std::span<const Location> from,
                                            std::span<const Location> to,
                                            const PairOptions& options, EventDates dates = {});

}  // namespace lnet
