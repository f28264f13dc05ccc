#pragma once

#include "methods/kfunc/k_function.hpp"

namespace lnet {

/// For the sources that have a road that changes within reach. Their events go in runs that have
/// the same roads open.
struct DatedSum {
    EventDates dates = {};
    const Sites* sites = nullptr;                      ///< of the events that have those dates
    std::span<const std::uint32_t> source_sites = {};  ///< empty if each site is a source
    std::function<void(std::span<const Pair> pairs, double tolerance,
                       std::span<const std::uint32_t> events, std::span<double> sums)>
        add = {};
};

/// A sum, over some sources, of the contributions of the sites around them. It is given in two
/// forms, by pairs and by rings, which must agree.
struct NeighbourSum {
    std::span<const Location> sources;  ///< in order
    bool sources_are_sites = true;      ///< then a source's rings lack its own site
    std::size_t width = 0;
    AddPairs by_pairs;
    /// May be empty. The rings hold the sites' weights, between the options' distances.
    std::function<void(const Rings& rings, std::size_t source, std::span<double> sums)> by_rings =
        {};
    /// How far each source needs to look, if not to r_max. Rings may go farther.
    std::span<const double> reaches = {};
    /// What a ring costs by_rings, if it is more than what it costs K.
    double ring_cost = 1.0;
    DatedSum dated = {};
};

/// Adds up the sources' `width` values in parallel, in an order that does not depend on the
/// threads. Where an edge is crowded with sources and distances are shortest or cheapest paths, it
/// goes by rings: the cost then follows places and edges, not pairs. Only rings need the weights.
[[nodiscard]] std::vector<double> sum_over_neighbourhoods(const Metric& metric, const Sites& sites,
                                                          std::span<const double> weights,
                                                          const KOptions& options,
                                                          const NeighbourSum& sum,
                                                          const Progress& progress = {});

}  // namespace lnet
