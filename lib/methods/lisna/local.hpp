#pragma once

#include <span>
#include <vector>

#include "methods/lisna/global.hpp"

namespace lnet {

/// Local statistics as spdep defines them (Anselin 1995, 2019; Ord and Getis 1995). All are missing
/// at a place with no neighbours, and everywhere if the values are equal.
struct LocalAssociation {
    std::vector<double> lag;  ///< the mean of the neighbours' values
    std::vector<double> moran, geary;
    std::vector<double> getis, getis_star;  ///< standard scores, without and with the place itself
    /// Of Moran's I, if the other values were shuffled (Sokal, Oden and Thomson 1998), or all were.
    std::vector<double> expected, variance, total_expected, total_variance;
};
[[nodiscard]] LocalAssociation local_association(const Weights& weights,
                                                 std::span<const double> values);

/// Two-sided p-values of each place's neighbours against other values drawn at random. Each row of
/// `draws` holds distinct places, one more than any place has neighbours, and serves all places.
[[nodiscard]] std::vector<double> permutation_p_values(
    const Weights& weights, std::span<const double> values,
    const std::vector<std::span<const double>>& draws);

/// The edges of each place together with those of its neighbours, once each.
[[nodiscard]] Groups<EdgeId> neighbourhood_edges(const Groups<EdgeId>& own, const Links& links,
                                                 std::size_t edge_count);

/// The exact two-sided p-value of a count, when each of n events falls there with that chance.
/// Shares of events on vertices are rounded towards the expected count.
[[nodiscard]] double count_p_value(double count, double n, double chance);

}  // namespace lnet
