#pragma once

#include "safety/study.hpp"

// Forecasts on roads that open and close; see columns/open_roads.hpp.
namespace lnet::safety {

/// For each unit, the share of the period for which its road was open; empty if roads have no
/// dates. Throws DataError if an event of the period lies on a road that was closed throughout.
[[nodiscard]] std::vector<double> open_shares_of(const Document& document, const Units& units,
                                                 const Period& period, const Warn& warn);

/// Scales forecasts by unit to whole records of the next period, as long, for the share of it for
/// which each road is open, and for the conditions then.
void scale_to_roads_ahead(const Study& study, std::initializer_list<std::vector<double>*> means);

}  // namespace lnet::safety
