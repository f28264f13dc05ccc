#pragma once

#include <optional>
#include <vector>

#include "methods/density/estimate.hpp"

// Choosing the amount of smoothing from the data.
namespace lnet {

/// About the most lixels that a map has by default.
inline constexpr double most_default_lixels = 400'000.0;

struct Trial {
    double value = 0.0;  ///< the bandwidth or penalty
    double log_likelihood = 0.0;
    double criterion = 0.0;
    double count = 0.0;  ///< of the sites that the others hardly explain
};

struct Selection {
    std::vector<Trial> trials;  ///< in rising order
    double best = missing;
    bool is_at_end = false;     ///< of what was tried
    bool is_cut_short = false;  ///< by the cost of going on
};

/// The bandwidth for a map: the median distance from a site to its fifth nearest other, so that a
/// typical kernel overlaps a few more. Dense events get up to three times that, to reach half the
/// median `block`. It is at most Scott's rule, which follows the extent of the whole map. If only a
/// `share` of the events is of interest, the neighbour is that much farther down the order.
/// Throws DataError unless there are two events in different places.
[[nodiscard]] double default_bandwidth(const Network& network, const Shapes& shapes,
                                       std::span<const Location> events, const Sites& sites,
                                       double block, double share = 1.0);

/// The range runs from a third of the upper quartile of the sites' nearest-neighbour distances to
/// eight times Scott's rule. Nearly coincident events then cannot pull the choice towards zero.
[[nodiscard]] std::pair<double, double> bandwidth_range(const DensityJob& job);

/// The sum of the weighted logs of the density at each site without that site, less the density's
/// integral (Baddeley et al. 2021, equation 18). No density counts as less than a millionth of the
/// mean, so that one remote event cannot decide. With `cases`, the part of each site's weight that
/// is of one type, it is the likelihood of the types instead (McSwiggan, Baddeley and Nair 2020).
///
/// Bandwidths rise by factors of 1.4 until the criterion has fallen well below its best, or one
/// would cost over `budget` seconds; then the best is refined. With over 100,000 sites the
/// equal splits and the Gaussian convolution rise by factors of 4.
[[nodiscard]] Selection cross_validate(const DensityJob& job, Smoothing smoothing,
                                       std::pair<double, double> range, double budget,
                                       std::span<const double> cases = {});

/// The fused estimate's penalty, by the likelihood of each random half of the sites under the
/// other's estimate. With over 100,000 sites only one half is tested, at every other penalty.
[[nodiscard]] Selection choose_penalty(const DensityJob& job, std::size_t events,
                                       std::uint64_t seed);

/// The largest of the bandwidth, 0.7 of it, and so on, that fits the time limit; nothing if none
/// does. The Gaussian convolution costs more when narrow, so it gets the least multiple that fits.
[[nodiscard]] std::optional<double> affordable_bandwidth(const DensityJob& job, Smoothing smoothing,
                                                         double budget);

/// Abramson's (1982) factors: one over the root of a pilot estimate, with a geometric mean of 1
/// over the events, and kept between 1/5 and 5.
struct AdaptiveScales {
    AdaptiveScales(const DensityJob& job, const Smoothing& smoothing);
    std::vector<double> places, lixels;
};

}  // namespace lnet
