#include "topology/crossings.hpp"

#include <optional>
#include <utility>

#include "network/segment_index.hpp"

namespace lnet {
namespace {

/// Positive if p is to the left of the line from a to b, by that distance.
double side_of(Point a, Point b, Point p) {
    return ((b.x - a.x) * (p.y - a.y) - (b.y - a.y) * (p.x - a.x)) / distance(a, b);
}

/// Where two segments meet, unless that is at a point that they already share.
std::optional<Point> meeting(std::span<const Point> one, std::span<const Point> other,
                             double tolerance) {
    for (const Point end : one) {
        if (end == other[0] || end == other[1]) return std::nullopt;
    }
    const auto touching = [&](std::span<const Point> ends,
                              std::span<const Point> line) -> std::optional<Point> {
        for (const Point end : ends) {
            const Point foot = between(line[0], line[1], closest_share(line[0], line[1], end));
            if (distance(foot, end) <= tolerance) return end;
        }
        return std::nullopt;
    };
    if (const std::optional<Point> end = touching(one, other)) return end;
    if (const std::optional<Point> end = touching(other, one)) return end;

    const double start = side_of(other[0], other[1], one[0]);
    const double end = side_of(other[0], other[1], one[1]);
    const double straddle = side_of(one[0], one[1], other[0]) * side_of(one[0], one[1], other[1]);
    if (start * end >= 0.0 || straddle >= 0.0) return std::nullopt;
    return between(one[0], one[1], start / (start - end));
}

}  // namespace

RoadLines add_crossings(const RoadLines& roads, double tolerance, Repairs& repairs) {
    const Polylines& lines = roads.lines;
    const SegmentIndex index(lines);
    std::vector<Insertion> insertions;
    std::vector<SegmentId> near;
    for (std::size_t line = 0; line < lines.size(); ++line) {
        for (auto at = static_cast<std::uint32_t>(lines.start(line));
             at + 1 < lines.start(line + 1); ++at) {
            const std::span<const Point> one = lines.points().subspan(at, 2);
            index.find(bounding_box(one).widened(tolerance), near);
            for (const SegmentId segment : near) {
                if (segment.point <= at ||
                    !roads.origins[line].may_meet(roads.origins[segment.line]))
                    continue;
                const std::span<const Point> other = lines.points().subspan(segment.point, 2);
                const std::optional<Point> point = meeting(one, other, tolerance);
                if (!point) continue;
                insertions.push_back({at, closest_share(one[0], one[1], *point), *point});
                insertions.push_back(
                    {segment.point, closest_share(other[0], other[1], *point), *point});
            }
        }
    }
    std::vector<Point> places;
    places.reserve(insertions.size());
    for (const Insertion& insertion : insertions) places.push_back(insertion.point);
    std::sort(places.begin(), places.end());
    repairs.crossings +=
        static_cast<std::size_t>(std::unique(places.begin(), places.end()) - places.begin());
    return {insert_points(lines, std::move(insertions)), roads.origins};
}

}  // namespace lnet
