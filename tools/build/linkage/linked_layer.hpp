#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "assemble/roads.hpp"
#include "positions/locate.hpp"
#include "streets/street_names.hpp"

// What the links of points and of lines to the roads have in common.
namespace lnet {

/// The roads, as a link sees them.
struct LinkRoads {
    const Network& network;
    const Shapes& shapes;
    const SegmentIndex& index;
    const StreetNames& names;
    double reach;  ///< how far from a road or junction a linked thing may lie
};

/// Why a row of a linked file was not used.
enum class Miss : std::uint8_t {
    none,
    malformed,
    total,
    no_value,
    no_position,
    too_far,
    other_street,
    between_streets,
    no_road_along,
    no_junction,
    other_kind,
};

/// A file that is being linked, and what has become of its rows.
class LinkedLayer {
public:
    LinkedLayer(std::string path, gis::Layer read);

    /// Rows keep the first reason that they are given.
    void miss(std::size_t row, Miss reason);
    [[nodiscard]] bool is_used(std::size_t row) const { return misses_[row] == Miss::none; }
    [[nodiscard]] std::vector<std::size_t> rows_with(Miss reason) const;

    /// Each row's point in the working CRS, found as for events. Rows with none are missed.
    [[nodiscard]] std::vector<Point> place_points(const Target& target, const EventRequest& events,
                                                  const Warn& warn);

    /// "280 of 313 rows matched (30 with no value, 3 too far from a road)".
    [[nodiscard]] std::string account() const;
    [[nodiscard]] Record summary() const;
    void list_rejects(const EventRequest& events, const std::string& link) const;

    gis::Layer layer;

private:
    std::string path_;
    std::vector<Miss> misses_;
};

}  // namespace lnet
