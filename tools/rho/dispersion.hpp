#pragma once

#include "document/document.hpp"
#include "methods/rho/spread.hpp"

namespace lnet::rho {

/// Where a null expects events: bands of the covariate's values, and the edge of each.
struct Bands {
    std::vector<Interval> intervals;
    std::vector<EdgeId> edges;
};

/// How many times more the events' mean rank varies between blocks of the map than that of
/// independent events would, about a rate that follows the covariate freely. It is 1 unless the
/// excess is beyond chance. Each event counts for the edge that its location names.
[[nodiscard]] double design_effect(const Document& document, const Bands& bands,
                                   const Spread& spread, std::span<const Location> events);

}  // namespace lnet::rho
