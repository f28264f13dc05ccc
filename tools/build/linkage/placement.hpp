#pragma once

#include <cstdint>
#include <vector>

#include "assemble/event_file.hpp"
#include "document/document.hpp"

namespace lnet {

enum class ByMilepost : std::uint8_t {
    not_tried,
    placed,
    far_from_position,  ///< placed too
    on_route,           ///< left at its coordinates, which lie on its route
    contradicted,       ///< the same, though its milepost is far from them
    no_milepost,
    unknown_route,
    off_route,
    several_places
};

enum class ByStreet : std::uint8_t {
    not_tried,
    nearest,   ///< the nearest road is the one named
    moved,     ///< from the nearest road to the one named
    junction,  ///< of its two streets, for want of a position
    no_street,
    unknown_street,
    street_not_near,
    streets_never_meet,
    streets_meet_twice
};

/// What --milepost and --match made of each row of a file.
struct Placement {
    std::vector<ByMilepost> by_milepost;
    std::vector<ByStreet> by_street;
    std::vector<std::string> unknown_names;  ///< once for each row that gives one
};

/// Places the rows of the files on the roads that they name: by their coordinates if those lie on
/// that road, and otherwise by their mileposts or cross streets. The others keep the places that
/// their coordinates gave them. Empty without --match.
[[nodiscard]] std::vector<Placement> place_by_names(std::vector<EventFile>& files,
                                                    const Document& document,
                                                    const EventRequest& request,
                                                    const Snapper& snapper);

}  // namespace lnet
