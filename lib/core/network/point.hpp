#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "base/numbers.hpp"

namespace lnet {

struct Point {
    double x = 0.0;
    double y = 0.0;

    friend bool operator==(Point a, Point b) { return a.x == b.x && a.y == b.y; }
    friend bool operator<(Point a, Point b) { return a.x < b.x || (a.x == b.x && a.y < b.y); }
};

[[nodiscard]] inline bool is_finite(Point p) { return std::isfinite(p.x) && std::isfinite(p.y); }

[[nodiscard]] inline double squared_distance(Point a, Point b) {
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}
[[nodiscard]] inline double distance(Point a, Point b) { return std::sqrt(squared_distance(a, b)); }

/// The point a share of the way from a to b; exactly b at 1.
[[nodiscard]] inline Point between(Point a, Point b, double share) {
    return share >= 1.0 ? b : Point{a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)};
}

/// How far from a towards b, from 0 to 1, their segment comes closest to p.
[[nodiscard]] inline double closest_share(Point a, Point b, Point p) {
    const double squared = squared_distance(a, b);
    if (squared == 0.0) return 0.0;
    return std::clamp(((p.x - a.x) * (b.x - a.x) + (p.y - a.y) * (b.y - a.y)) / squared, 0.0, 1.0);
}

/// An upright rectangle, empty until it is made to cover a point.
struct Box {
    Point low{infinity, infinity};
    Point high{-infinity, -infinity};

    void cover(Point p) {
        low = {std::min(low.x, p.x), std::min(low.y, p.y)};
        high = {std::max(high.x, p.x), std::max(high.y, p.y)};
    }
    [[nodiscard]] bool empty() const { return low.x > high.x; }
    [[nodiscard]] bool holds(Point p) const {
        return p.x >= low.x && p.x <= high.x && p.y >= low.y && p.y <= high.y;
    }
    [[nodiscard]] Box widened(double margin) const {
        return {{low.x - margin, low.y - margin}, {high.x + margin, high.y + margin}};
    }
    /// The longer side.
    [[nodiscard]] double extent() const {
        return empty() ? 0.0 : std::max(high.x - low.x, high.y - low.y);
    }
    /// The size of the largest coordinate, which sets the size of rounding errors.
    [[nodiscard]] double magnitude() const {
        return empty() ? 0.0 : std::max({-low.x, -low.y, high.x, high.y});
    }
};

[[nodiscard]] inline Box bounding_box(std::span<const Point> points) {
    Box box;
    for (const Point point : points) box.cover(point);
    return box;
}

inline constexpr double degrees_per_radian = 57.29577951308232;

/// The direction from a to b, in degrees anticlockwise from east: at least 0, and below 360.
[[nodiscard]] inline double angle_between(Point a, Point b) {
    const double angle = std::atan2(b.y - a.y, b.x - a.x) * degrees_per_radian;
    return angle >= 0.0 ? angle : angle < -1e-12 ? angle + 360.0 : 0.0;
}

}  // namespace lnet
