#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "network/network.hpp"
#include "network/polylines.hpp"

namespace lnet {

[[nodiscard]] inline bool levels_may_meet(std::uint32_t a, std::uint32_t b) {
    return a == b || a == no_id || b == no_id;
}

/// What a line remembers of the feature that it came from.
struct Origin {
    std::uint32_t feature = 0;
    Direction direction = Direction::both;
    /// Levels are numbered, with 0 for the ground. An end's level is no_id if it is not known.
    std::uint32_t level = 0, from_level = 0, to_level = 0;
    double start = 0.0, end = 1.0;  ///< the shares of the feature's length at the line's two ends

    [[nodiscard]] double share_at(double share_of_line) const {
        return std::lerp(start, end, share_of_line);
    }
    /// The level between the ends, which is not known on a slope.
    [[nodiscard]] std::uint32_t inner_level() const {
        return from_level == to_level ? from_level : no_id;
    }
    /// Whether two lines can be on one level between their ends.
    [[nodiscard]] bool may_meet(const Origin& other) const {
        return level == other.level && levels_may_meet(inner_level(), other.inner_level());
    }
    [[nodiscard]] bool is_on_ground() const {
        return level == 0 && from_level == 0 && to_level == 0;
    }
};

struct RoadLines {
    Polylines lines;
    std::vector<Origin> origins;  ///< one per line
};

/// How far apart, in tolerances, two drawings of one road may be: degrees with six decimals put a
/// line up to 150 mm from where it was.
inline constexpr double overlap_width = 150.0;

/// Lines cut at every vertex, so that each is one edge.
struct NodedRoads {
    RoadLines roads;
    std::vector<Point> vertices;
    std::vector<Edge> edges;  ///< with their lengths on the map
    /// Some point is within overlap_width of a line, and is not joined to it.
    bool may_overlap = false;
};

/// What was mended on the way from lines to a network.
struct Repairs {
    std::size_t zero_length = 0;
    std::size_t duplicates = 0;
    std::size_t ends_on_lines = 0;
    std::size_t gaps_closed = 0;
    std::size_t crossings = 0;
    std::size_t bridges = 0;  ///< shared points at which levels were kept apart
    RoadLines dropped;        ///< the duplicates
};

/// A new shape point in a segment.
struct Insertion {
    std::uint32_t after = 0;  ///< the segment's first point, in Polylines::points()
    double share = 0.0;       ///< orders several in one segment
    Point point;
};

[[nodiscard]] Polylines insert_points(const Polylines& lines, std::vector<Insertion> insertions);

}  // namespace lnet
