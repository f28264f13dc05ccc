#include "network/shapes.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace lnet {
namespace {

Polylines straight_lines(const Network& network) {
    Polylines lines;
    for (const Edge& edge : network.edges()) {
        lines.add_point(network.vertices()[edge.from]);
        lines.add_point(network.vertices()[edge.to]);
        lines.end_line();
    }
    return lines;
}

}  // namespace

Shapes::Shapes(const Network& network) : Shapes(network, straight_lines(network)) {}

Shapes::Shapes(const Network& network, Polylines lines) : lines_(std::move(lines)) {
    offsets_.reserve(lines_.points().size());
    for (EdgeId edge = 0; edge < lines_.size(); ++edge) {
        const std::span<const Point> line = lines_[edge];
        const double length = network.edge(edge).length;
        const double drawn = line.size() > 2 ? planar_length(line) : 0.0;
        const double scale = drawn > 0.0 ? length / drawn : 0.0;
        double walked = 0.0;
        offsets_.push_back(0.0);
        for (std::size_t i = 1; i + 1 < line.size(); ++i) {
            walked += distance(line[i - 1], line[i]);
            offsets_.push_back(std::min(length, walked * scale));
        }
        offsets_.push_back(length);
    }
}

std::size_t Shapes::segment_at(Location location) const {
    const double* const first = offsets_.data() + lines_.start(location.edge);
    const double* const last = offsets_.data() + lines_.start(location.edge + 1) - 1;
    return static_cast<std::size_t>(std::upper_bound(first + 1, last, location.offset) - 1 -
                                    offsets_.data());
}

Point Shapes::point_at(Location location) const {
    const std::size_t segment = segment_at(location);
    const double span = offsets_[segment + 1] - offsets_[segment];
    const double share = span > 0.0 ? (location.offset - offsets_[segment]) / span : 0.0;
    return between(lines_.points()[segment], lines_.points()[segment + 1], share);
}

std::vector<Point> Shapes::points_at(std::span<const Location> locations) const {
    std::vector<Point> points;
    points.reserve(locations.size());
    for (const Location location : locations) points.push_back(point_at(location));
    return points;
}

std::vector<Point> Shapes::line_of(const Stretch& stretch) const {
    const Location start{stretch.edge, stretch.start};
    const Location end{stretch.edge, stretch.end};
    std::vector<Point> line{point_at(start)};
    const std::size_t last = segment_at(end);
    for (std::size_t point = segment_at(start) + 1; point <= last; ++point) {
        if (offsets_[point] < stretch.end) line.push_back(lines_.points()[point]);
    }
    line.push_back(point_at(end));
    return line;
}

std::vector<Segment> Shapes::segments(std::span<const Stretch> stretches) const {
    std::vector<Segment> cut;
    cut.reserve(stretches.size());
    for (std::uint32_t row = 0; row < stretches.size(); ++row) {
        Stretch rest = stretches[row];
        Point from = point_at({rest.edge, rest.start});
        for (std::size_t bend = segment_at({rest.edge, rest.start}) + 1;
             offsets_[bend] < rest.end && bend + 1 < lines_.start(rest.edge + 1); ++bend) {
            const Point to = lines_.points()[bend];
            if (offsets_[bend] > rest.start)
                cut.push_back({{rest.edge, rest.start, offsets_[bend]}, from, to, row});
            rest.start = offsets_[bend];
            from = to;
        }
        if (rest.length() > 0.0) cut.push_back({rest, from, point_at({rest.edge, rest.end}), row});
    }
    return cut;
}

std::vector<std::uint32_t> Shapes::map_order(std::span<const Location> locations) const {
    const std::vector<Point> points = points_at(locations);
    std::vector<std::uint32_t> order(points.size());
    std::iota(order.begin(), order.end(), 0U);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return points[a] < points[b]; });
    return order;
}

}  // namespace lnet
