#pragma once

#include <vector>

#include "linkage/named_roads.hpp"

namespace lnet {

/// Finds the places that have a measure on a route. The network must outlive it.
class Mileposts {
public:
    /// A measure that was rounded may pass the end of its route by a length of `slack`.
    Mileposts(const Network& network, const NamedRoads& roads, double slack);

    /// More than one where edges meet, or a route has two carriageways or repeats its measures.
    [[nodiscard]] std::vector<Location> places(Streets routes, double measure) const;

private:
    struct MeasureRange {
        double low, high;  ///< with the slack
        double highest;    ///< of this span and all that start before it
        StreetPiece piece;
    };

    const Network& network_;
    std::vector<std::vector<MeasureRange>> of_route_;
};

}  // namespace lnet
