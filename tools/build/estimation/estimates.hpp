#pragma once

#include <span>
#include <vector>

#include "estimation/road_sites.hpp"

namespace lnet {

inline constexpr double estimate_level = 0.8;

/// How some counts were met by estimates that had not seen their streets, as factors.
struct EstimateErrors {
    double median = missing;  ///< half were within it
    double wide = missing;    ///< and the share estimate_level within this
    double mean = missing;    ///< geometric; less noisy than those
    double bias = missing;    ///< the median of estimate over count
};

struct RoadEstimates {
    /// By edge. A counted one has its count, and no interval.
    std::vector<double> value, lower, upper;
    std::vector<bool> is_extrapolated;

    std::size_t counts = 0, streets = 0;
    kriging::Parameters parameters;
    /// On a street with no count; the rest goes to the median of the class.
    double kriging_weight = 1.0;
    EstimateErrors left_out;
    EstimateErrors naive;  ///< of the median count of the class, for the same streets
    /// Of the third of the streets with the fewest through routes, from the other two thirds.
    EstimateErrors quiet;
};

/// `values` are by edge, and positive or missing. Throws DataError if too few streets have one.
[[nodiscard]] RoadEstimates estimate_roads(const Network& network, const RoadSites& roads,
                                           std::span<const double> values);

}  // namespace lnet
