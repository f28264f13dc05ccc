#pragma once

#include "assemble/roads.hpp"
#include "linkage/placement.hpp"
#include "quality.hpp"

// --opened and --closed.
namespace lnet::build {

/// Gives the edges build_opened and build_closed. A document loses its results, which were made
/// without them. Throws DataError for a cell that is no date.
void read_road_dates(Roads& roads, const BuildRequest& request, const Warn& warn);

/// Moves each row whose road was closed at its time to the nearest that was open. If none is in
/// reach, or the row names its road, it is dropped.
void avoid_closed_roads(std::vector<EventFile>& files, const std::vector<Placement>& placements,
                        const Document& document, const Target& target, const EventRequest& request,
                        const Warn& warn);

/// For events that were placed before. Returns how many were dropped.
std::size_t drop_from_closed_roads(Document& document, const Warn& warn);

/// Gives the edges build_open, and says how the network changes.
void assess_road_dates(Document& document, Quality& quality, const Warn& warn);

}  // namespace lnet::build
