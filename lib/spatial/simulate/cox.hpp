#pragma once

#include <vector>

#include "base/rng.hpp"
#include "network/shapes.hpp"

// Random fields of mean 1, which make a Poisson process a Cox process when they multiply its
// intensity (Baddeley et al. 2021, sections 7.2 and 10). Each is drawn at some places.
namespace lnet {

enum class CoxFamily {
    thomas,        ///< Gaussian bumps about Poisson parents in the plane
    matern,        ///< discs about them
    log_gaussian,  ///< with exponential covariance
};

struct CoxModel {
    CoxFamily family = CoxFamily::thomas;
    double radius = 1.0;  ///< the standard deviation, the disc's radius, or the covariance's scale
    double variance = 1.0;  ///< of the field; if log-Gaussian, of its logarithm

    /// At a Euclidean distance.
    [[nodiscard]] double pair_correlation(double distance) const;
};

[[nodiscard]] std::vector<double> draw_field(const CoxModel& model, std::span<const Point> places,
                                             Rng& rng);

/// Log-Gaussian, with covariance exponential in the shortest path. The places are in order of edge
/// and offset. Throws DataError if the network has a loop, on which no such field need exist.
[[nodiscard]] std::vector<double> draw_tree_field(const CoxModel& model, const Network& network,
                                                  std::span<const Location> places, Rng& rng);

/// Switzer's (1965): random lines cut the plane into cells, each with an exponential level.
/// `chord` is the mean distance between cuts along a straight road.
[[nodiscard]] std::vector<double> draw_mosaic(double chord, std::span<const Point> places,
                                              Rng& rng);

}  // namespace lnet
