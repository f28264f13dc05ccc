#pragma once

#include <span>
#include <vector>

#include "paths/perimeter.hpp"

namespace lnet {

/// What a search would find from anywhere on each edge, kept so that simulations need not search.
///
/// Every path leaves its edge by one of the two ends. So each vertex, and each change in the
/// perimeter, lies at the least of a few distances that are linear in the source's offset.
class SearchCache {
public:
    /// Costs two searches per edge. The network must outlive it.
    SearchCache(const Network& network, double radius);

    /// Whether so many searches would repay that, within a bounded amount of memory.
    [[nodiscard]] static bool is_worthwhile(const Network& network, double radius, double searches);

    [[nodiscard]] double radius() const { return radius_; }
    [[nodiscard]] std::span<const NearbyVertex> vertices(EdgeId edge) const {
        return edges_[edge].vertices;
    }
    [[nodiscard]] std::span<const NearbyStep> steps(EdgeId edge) const {
        return edges_[edge].steps;
    }

private:
    struct OfEdge {
        std::vector<NearbyVertex> vertices;
        std::vector<NearbyStep> steps;
    };
    class Surveyor;

    double radius_;
    std::vector<OfEdge> edges_;
};

}  // namespace lnet
