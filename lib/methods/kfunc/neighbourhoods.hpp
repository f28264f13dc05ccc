#pragma once

#include "methods/kfunc/k_function.hpp"

namespace lnet {

/// A sum, over some sources, of the contributions of the sites around them. It is given in two
/// forms, by pairs and by rings, which must agree.
struct NeighbourSum {
    std::span<const Location> sources;  ///< in order
    bool sources_are_sites = true;      ///< then a source's rings lack its own site
    std::size_t width = 0;
    AddPairs by_pairs;
    /// May be empty. The rings hold the sites' weights, between the options' distances.
    std::function<void(std::span<const Ring> rings, std::size_t source, std::span<double> sums)>
        by_rings;
};

/// As sum_over_sources, but where an edge is crowded with sources and the metric is the shortest
/// path, by rings: the cost then follows places and edges, not pairs.
[[nodiscard]] std::vector<double> sum_over_neighbourhoods(const Metric& metric, const Sites& sites,
                                                          std::span<const double> weights,
                                                          const KOptions& options,
                                                          const NeighbourSum& sum,
                                                          const Progress& progress = {});

}  // namespace lnet
