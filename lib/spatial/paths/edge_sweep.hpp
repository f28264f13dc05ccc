#pragma once

#include <memory>
#include <span>
#include <vector>

#include "network/network.hpp"

namespace lnet {

/// For places sorted by edge: the index of each edge's first, and then their number.
[[nodiscard]] std::vector<std::uint32_t> first_on_each_edge(const Network& network,
                                                            std::span<const Location> places);

/// Weighted places, indexed by edge.
struct WeighedPlaces {
    /// The places must be canonical and in order, as find_sites gives them. Both spans must outlive
    /// this.
    WeighedPlaces(const Network& network, std::span<const Location> in_order,
                  std::span<const double> their_weights);

    std::span<const Location> places;
    std::span<const double> weights;
    std::vector<std::uint32_t> first;  ///< on each edge
};

/// Targets that lie between the same two radii from a source, and have one perimeter count.
struct Ring {
    double weight;       ///< of those targets together
    int perimeter;       ///< m(source, distance), or 1 if that was not asked for
    std::uint32_t step;  ///< the first of the radii that reaches them
};

/// Sums the targets around each of many sources on one edge, without visiting pairs.
///
/// The targets are indexed once by their distance from each end of the edge. As the source moves
/// along, a target switches from the first index to the second at most once, and the weight within
/// any distance is a prefix sum of each. Sharing the two searches is from Chan et al. (2022). Sums
/// are exact for integer weights; otherwise their rounding is that of the largest nearby.
class EdgeSweep {
public:
    /// The radii rise from zero. The network and the targets must outlive the sweep.
    EdgeSweep(const Network& network, const WeighedPlaces& targets, std::vector<double> radii,
              bool counts_perimeter);
    EdgeSweep(const EdgeSweep&) = delete;
    EdgeSweep& operator=(const EdgeSweep&) = delete;
    ~EdgeSweep();

    /// The sources are on one edge, in order; one on a vertex has exactly that end's offset.
    /// If they are targets too, each is left out of its own rings.
    void start(std::span<const Location> sources, bool are_targets);
    /// The rings of the next source, outwards. Valid until the next call.
    [[nodiscard]] std::span<const Ring> next();

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace lnet
