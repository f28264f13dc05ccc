#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "network/network.hpp"
#include "network/polylines.hpp"

namespace lnet {

/// A part of one edge.
struct Stretch {
    EdgeId edge = 0;
    double start = 0.0;
    double end = 0.0;

    [[nodiscard]] double length() const { return end - start; }
    [[nodiscard]] Location middle() const { return {edge, (start + end) / 2.0}; }
};

/// A stretch that is straight on the map.
struct Segment {
    Stretch stretch;
    Point from, to;
    std::uint32_t row = 0;  ///< of the stretch that it was cut from

    [[nodiscard]] Location location_at(double share) const {
        return {stretch.edge, std::min(stretch.end, stretch.start + share * stretch.length())};
    }
    /// The part between two shares of the way along.
    [[nodiscard]] Segment part(double first, double last) const {
        return {{stretch.edge, location_at(first).offset, location_at(last).offset},
                between(from, to, first),
                between(from, to, last),
                row};
    }
};

/// Where the edges of a network run on the map. An edge's length is its length on the ground,
/// which may differ from its length on the map; offsets are spread over it in proportion.
class Shapes {
public:
    /// One line per edge, from its `from` vertex to its `to` vertex.
    Shapes(const Network& network, Polylines lines);
    /// Every edge as a straight segment.
    explicit Shapes(const Network& network);

    [[nodiscard]] const Polylines& lines() const { return lines_; }
    /// The offset along its edge of a point, given by its place in lines().points().
    [[nodiscard]] double offset_of(std::size_t point) const { return offsets_[point]; }

    [[nodiscard]] Point point_at(Location location) const;
    [[nodiscard]] std::vector<Point> points_at(std::span<const Location> locations) const;
    /// The locations' numbers by x, then y: an order that does not depend on that of the files.
    [[nodiscard]] std::vector<std::uint32_t> map_order(std::span<const Location> locations) const;
    /// The polyline that a stretch follows.
    [[nodiscard]] std::vector<Point> line_of(const Stretch& stretch) const;
    /// The stretches, cut at their bends.
    [[nodiscard]] std::vector<Segment> segments(std::span<const Stretch> stretches) const;

    /// The first point of the segment that holds the location.
    [[nodiscard]] std::size_t segment_at(Location location) const;

private:
    Polylines lines_;
    std::vector<double> offsets_;
};

}  // namespace lnet
