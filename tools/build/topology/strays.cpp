#include "topology/strays.hpp"

#include <algorithm>
#include <functional>

namespace lnet {
namespace {

template <typename Measure>
double median_of(std::span<const Point> points, const Measure& measure) {
    std::vector<double> values(points.size());
    std::transform(points.begin(), points.end(), values.begin(), measure);
    const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

/// The lengths beyond which a segment is suspect.
struct Bounds {
    double spike = infinity;
    double loose_end = infinity;
};

Bounds usual_bounds(const Polylines& lines, const Ruler& ruler) {
    std::vector<double> lengths;
    lengths.reserve(lines.points().size());
    for (std::size_t line = 0; line < lines.size(); ++line) {
        const std::span<const Point> points = lines[line];
        for (std::size_t at = 1; at < points.size(); ++at) {
            if (points[at - 1] != points[at]) lengths.push_back(ruler(points[at - 1], points[at]));
        }
    }
    // A sketch of a few lines has no usual length.
    if (lengths.size() < 20) return {};
    const auto longest = [&](std::size_t rank) {
        const auto place = lengths.begin() + static_cast<std::ptrdiff_t>(rank);
        std::nth_element(lengths.begin(), place, lengths.end(), std::greater<>());
        return *place;
    };
    const double least = ruler.gives_metres() ? 300.0 : 0.0;
    return {std::max(least, 2.0 * longest(lengths.size() / 2)), std::max(least, 4.0 * longest(5))};
}

}  // namespace

Ruler::Ruler(std::span<const Point> points, Unit unit)
    : unit_(unit),
      middle_{median_of(points, [](Point p) { return p.x; }),
              median_of(points, [](Point p) { return p.y; })} {
    constexpr double metres_per_degree = 111'200.0;
    if (unit == Unit::degree) {
        const double narrowing = std::max(0.05, std::cos(middle_.y / degrees_per_radian));
        scale_ = {metres_per_degree * narrowing, metres_per_degree};
    }
}

double main_reach(std::span<const Point> points, const Ruler& ruler) {
    const auto from_middle = [&](Point point) { return ruler(ruler.middle(), point); };
    double reach = median_of(points, from_middle);
    if (reach == 0.0 && !ruler.gives_metres()) return infinity;
    for (;;) {
        const double limit = ruler.gives_metres() ? 2.0 * reach + 50'000.0 : 10.0 * reach;
        double farthest = reach;
        bool holds_all = true;
        for (const Point point : points) {
            const double away = from_middle(point);
            if (away <= limit) farthest = std::max(farthest, away);
            holds_all = holds_all && away <= limit;
        }
        if (holds_all) return infinity;
        if (farthest == reach) return reach;
        reach = farthest;
    }
}

std::vector<Stray> find_strays(const Polylines& lines, const Ruler& ruler) {
    const Bounds bounds = usual_bounds(lines, ruler);
    const std::span<const Point> points = lines.points();
    std::vector<Stray> strays;
    for (std::uint32_t line = 0; line < lines.size(); ++line) {
        if (lines[line].size() < 2) continue;
        const auto first = static_cast<std::uint32_t>(lines.start(line));
        const auto last = static_cast<std::uint32_t>(lines.start(line + 1) - 1);
        for (std::uint32_t at = first; at <= last; ++at) {
            const std::uint32_t before = at == first ? at + 1 : at - 1;
            const std::uint32_t after = at == last ? at - 1 : at + 1;
            const double out = ruler(points[before], points[at]);
            if (out <= std::min(bounds.spike, bounds.loose_end)) continue;
            const double leg = std::min(out, ruler(points[at], points[after]));
            const double base = ruler(points[before], points[after]);
            const bool is_spike = before != after && leg > bounds.spike && leg > 4.0 * base;
            const bool is_loose = leg > bounds.loose_end && leg > base &&
                                  std::count(points.begin(), points.end(), points[at]) == 1;
            if (is_spike || is_loose) strays.push_back({line, at, before});
        }
    }
    return strays;
}

}  // namespace lnet
