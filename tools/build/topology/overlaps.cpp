#include "topology/overlaps.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "base/parallel.hpp"

namespace lnet {
namespace {

/// One look-up serves so many segments in a row.
constexpr std::size_t run = 8;

/// Two segments that run along each other.
struct Overlap {
    SegmentId one, other;
    double length;
};

/// How far the segment from c to d stays within the width of that from a to b, if it does so
/// wherever the two are abreast.
double shared_length(Point a, Point b, Point c, Point d, double width) {
    const double length = distance(a, b);
    if (length == 0.0) return 0.0;
    const Point way{(b.x - a.x) / length, (b.y - a.y) / length};
    const auto in_frame = [&](Point p) {
        return Point{(p.x - a.x) * way.x + (p.y - a.y) * way.y,
                     (p.y - a.y) * way.x - (p.x - a.x) * way.y};
    };
    const Point first = std::min(in_frame(c), in_frame(d));
    const Point last = std::max(in_frame(c), in_frame(d));
    const double start = std::max(first.x, 0.0);
    const double end = std::min(last.x, length);
    if (end - start <= 2.0 * width) return 0.0;
    const auto is_close = [&](double x) {
        return std::abs(between(first, last, (x - first.x) / (last.x - first.x)).y) <= width;
    };
    return is_close(start) && is_close(end) ? end - start : 0.0;
}

std::vector<Overlap> find_overlaps(const RoadLines& roads, double width) {
    const Polylines& lines = roads.lines;
    const std::span<const Point> points = lines.points();
    const SegmentIndex index(lines);
    const Chunks chunks(lines.size());
    std::vector<std::vector<Overlap>> found(chunks.size());
    const auto search = [&](std::uint32_t line, std::vector<SegmentId>& near,
                            std::vector<Overlap>& overlaps) {
        const std::size_t last = lines.start(line + 1) - 1;
        for (std::size_t first = lines.start(line); first < last; first += run) {
            const std::size_t end = std::min(first + run, last);
            index.find(bounding_box(points.subspan(first, end - first + 1)).widened(width), near);
            for (const SegmentId other : near) {
                if (other.line <= line || !roads.origins[line].may_meet(roads.origins[other.line]))
                    continue;
                for (auto at = static_cast<std::uint32_t>(first); at < end; ++at) {
                    const double length =
                        shared_length(points[at], points[at + 1], points[other.point],
                                      points[other.point + 1], width);
                    if (length > 0.0) overlaps.push_back({{line, at}, other, length});
                }
            }
        }
    };
    parallel_for(chunks.size(), [&](std::size_t chunk) {
        std::vector<SegmentId> near;
        for (std::size_t line = chunks.begin(chunk); line < chunks.end(chunk); ++line)
            search(static_cast<std::uint32_t>(line), near, found[chunk]);
    });
    std::vector<Overlap> overlaps;
    for (const std::vector<Overlap>& part : found)
        overlaps.insert(overlaps.end(), part.begin(), part.end());
    return overlaps;
}

/// A ramp that leaves its road at a fine angle is not the same road.
void drop_short_overlaps(std::vector<Overlap>& overlaps, const RoadLines& roads, double least) {
    const auto features = [&](const Overlap& overlap) {
        return std::pair(roads.origins[overlap.one.line].feature,
                         roads.origins[overlap.other.line].feature);
    };
    std::map<std::pair<std::uint32_t, std::uint32_t>, double> totals;
    for (const Overlap& overlap : overlaps) totals[features(overlap)] += overlap.length;
    std::erase_if(overlaps, [&](const Overlap& one) { return totals[features(one)] < least; });
}

}  // namespace

bool bends_near_lines(const Polylines& lines, const SegmentIndex& index, double width) {
    const std::span<const Point> points = lines.points();
    std::vector<SegmentId> near;
    for (std::size_t line = 0; line < lines.size(); ++line) {
        const std::size_t last = lines.start(line + 1) - 1;
        for (std::size_t first = lines.start(line) + 1; first < last; first += run) {
            const std::span<const Point> bends = points.subspan(first, std::min(run, last - first));
            index.find(bounding_box(bends).widened(width), near);
            for (const SegmentId other : near) {
                const Point a = points[other.point];
                const Point b = points[other.point + 1];
                const auto is_near = [&](Point bend) {
                    return bend != a && bend != b &&
                           distance(between(a, b, closest_share(a, b, bend)), bend) <= width;
                };
                if (other.line != line && std::any_of(bends.begin(), bends.end(), is_near))
                    return true;
            }
        }
    }
    return false;
}

std::optional<RoadLines> align_overlaps(const RoadLines& roads, double width) {
    std::vector<Overlap> overlaps = find_overlaps(roads, width);
    drop_short_overlaps(overlaps, roads, 100.0 * width);
    const std::span<const Point> points = roads.lines.points();
    std::vector<Insertion> insertions;
    std::map<Point, Point> moves;  // of two points that are all but one, the greater to the lesser
    const auto share_point = [&](Point point, SegmentId segment) {
        const Point a = points[segment.point];
        const Point b = points[segment.point + 1];
        const Point end = distance(point, a) <= distance(point, b) ? a : b;
        const double share = closest_share(a, b, point);
        if (point == end) return;
        if (distance(point, end) <= 2.0 * width) {
            Point& target = moves.try_emplace(std::max(point, end), point).first->second;
            target = std::min({target, point, end});
        } else if (distance(between(a, b, share), point) <= width) {
            insertions.push_back({segment.point, share, point});
        }
    };
    for (const Overlap& overlap : overlaps) {
        for (const std::uint32_t end : {0U, 1U}) {
            share_point(points[overlap.one.point + end], overlap.other);
            share_point(points[overlap.other.point + end], overlap.one);
        }
    }
    if (insertions.empty() && moves.empty()) return std::nullopt;
    RoadLines aligned{insert_points(roads.lines, std::move(insertions)), roads.origins};
    for (Point& point : aligned.lines.points()) {
        for (auto move = moves.find(point); move != moves.end(); move = moves.find(point))
            point = move->second;
    }
    return aligned;
}

}  // namespace lnet
