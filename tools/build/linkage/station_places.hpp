#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "linkage/linked_layer.hpp"

namespace lnet {

struct StationPlaces {
    std::vector<Location> locations;  ///< by row; meaningful for those still in use
    std::string street_column;        ///< if one names the stations' streets
    /// Stations that name a street which the roads lack, and lie squarely on one that they have.
    std::size_t under_other_names = 0;
};

using AreOneStreet = std::function<bool(EdgeId, EdgeId)>;

/// Puts each station on the street that it names, or else the nearest. One that could be on the
/// wrong street is missed, since its count would be carried far along that.
[[nodiscard]] StationPlaces place_stations(const LinkRoads& roads, LinkedLayer& stations,
                                           std::span<const Point> points,
                                           const AreOneStreet& are_one);

}  // namespace lnet
