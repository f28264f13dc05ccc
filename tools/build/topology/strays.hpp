#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "network/polylines.hpp"

namespace lnet {

/// Rough distances between a file's own coordinates, before any projection is chosen.
class Ruler {
public:
    enum class Unit : std::uint8_t { degree, metre, unknown };

    /// The points must not be empty.
    Ruler(std::span<const Point> points, Unit unit);

    [[nodiscard]] double operator()(Point a, Point b) const {
        const double across = std::abs(a.x - b.x);
        const bool wraps = unit_ == Unit::degree && across > 180.0 && across <= 360.0;
        return distance({}, {(wraps ? 360.0 - across : across) * scale_.x, (a.y - b.y) * scale_.y});
    }
    /// The median of each coordinate.
    [[nodiscard]] Point middle() const { return middle_; }
    [[nodiscard]] bool gives_metres() const { return unit_ != Unit::unknown; }

private:
    Unit unit_;
    Point middle_;
    Point scale_{1.0, 1.0};
};

/// How far the main body of the points reaches from their middle. It holds the nearer half, and
/// ends at the first gap that is wider than its own reach plus 50 km; with no unit, than nine
/// times its reach. Infinite if it holds them all.
[[nodiscard]] double main_reach(std::span<const Point> points, const Ruler& ruler);

/// A shape point that lies far from where its line was going.
struct Stray {
    std::uint32_t line = 0;
    std::uint32_t point = 0;      ///< in Polylines::points()
    std::uint32_t neighbour = 0;  ///< the same
};

/// Tips of long, thin spikes, and loose ends of segments far longer than any others.
[[nodiscard]] std::vector<Stray> find_strays(const Polylines& lines, const Ruler& ruler);

}  // namespace lnet
