#pragma once

#include "document/document.hpp"
#include "methods/rho/spread.hpp"

namespace lnet::rho {

/// Where a null expects events: bands of the covariate's values, and the edge of each.
struct CovariateBands {
    std::vector<Interval> intervals;
    std::vector<EdgeId> edges;
};

/// The design effect: the variance of the events' mean rank between blocks of the map, over that
/// for independent events. It is taken about a rate that follows the covariate freely, and is 1
/// unless significantly more. Each event counts for the edge that its location names.
[[nodiscard]] double design_effect(const Document& document, const CovariateBands& bands,
                                   const Spread& spread, std::span<const Location> events);

}  // namespace lnet::rho
