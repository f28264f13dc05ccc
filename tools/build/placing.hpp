#pragma once

#include <optional>
#include <vector>

#include "assemble/event_file.hpp"
#include "assemble/roads.hpp"

// How to place the events, as the rows that were snapped to the nearest road show.
namespace lnet::build {

/// Where the roads' file lacks the side streets, their accidents would be moved to the main roads.
/// Drops those, and returns the shorter limit in metres; nothing if the file seems complete.
[[nodiscard]] std::optional<double> drop_side_streets(std::vector<EventFile>& files,
                                                      const Snapper& snapper);

/// Fills in --match with the column that most often names the nearest road, and --milepost with
/// one whose numbers lie within that road's measures, which the roads are then given.
void infer_links(const std::vector<EventFile>& files, Roads& roads, EventRequest& request,
                 const Warn& warn);

}  // namespace lnet::build
