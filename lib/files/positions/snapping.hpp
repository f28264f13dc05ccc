#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>

#include "network/segment_index.hpp"
#include "network/shapes.hpp"

namespace lnet {

struct Snap {
    Location location;
    double distance = 0.0;  ///< on the ground
};

/// Moves points to the nearest place on a network. The network and shapes must outlive it.
class Snapper {
public:
    Snapper(const Network& network, const Shapes& shapes, double limit);

    /// Nothing if no road is within the limit, or the point is not finite.
    [[nodiscard]] std::optional<Snap> snap(Point point) const;
    /// The same on some of the edges only.
    [[nodiscard]] std::optional<Snap> snap_among(
        Point point, const std::function<bool(EdgeId)>& is_wanted) const;
    /// Whether the point is near enough to the network's bounding box to have a chance.
    [[nodiscard]] bool may_snap(Point point) const { return reach_.holds(point); }
    /// How far, on the ground and in the road's direction, a point lies past the dead end to which
    /// it was moved. Zero if that place is no dead end.
    [[nodiscard]] double overshoot(Point point, Location snapped) const;
    [[nodiscard]] double limit() const { return limit_; }
    [[nodiscard]] const SegmentIndex& index() const { return index_; }

private:
    [[nodiscard]] std::optional<Snap> snap_to(const Foot& foot) const;

    const Network& network_;
    const Shapes& shapes_;
    SegmentIndex index_;
    std::vector<double> scales_;  // map length over ground length, per edge
    double limit_;
    double map_limit_;
    Box reach_;
};

/// The location of a foot on the lines of the shapes.
[[nodiscard]] Location location_of(const Shapes& shapes, const Foot& foot);

/// Moves events that are within `radius` of a junction, along the network, onto the nearest one.
/// Returns how many moved.
std::size_t snap_to_junctions(const Network& network, std::span<Location> events, double radius);

}  // namespace lnet
