#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "network/point.hpp"

namespace lnet {

/// Many polylines in one flat array.
class Polylines {
public:
    /// Each point as a line of no length, which a SegmentIndex can hold.
    [[nodiscard]] static Polylines of_points(std::span<const Point> points) {
        Polylines lines;
        for (const Point point : points) lines.add_line(std::array{point, point});
        return lines;
    }

    [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
    [[nodiscard]] std::span<const Point> operator[](std::size_t line) const {
        return {points_.data() + starts_[line], points_.data() + starts_[line + 1]};
    }

    /// Where a line begins in points(); start(size()) is the end of the last.
    [[nodiscard]] std::size_t start(std::size_t line) const { return starts_[line]; }
    [[nodiscard]] std::span<const Point> points() const { return points_; }
    [[nodiscard]] std::span<Point> points() { return points_; }

    /// Adds a point to the line that the next end_line() completes.
    void add_point(Point point) { points_.push_back(point); }
    void end_line() { starts_.push_back(points_.size()); }
    void add_line(std::span<const Point> line) {
        points_.insert(points_.end(), line.begin(), line.end());
        end_line();
    }

private:
    std::vector<Point> points_;
    std::vector<std::size_t> starts_{0};
};

[[nodiscard]] inline double planar_length(std::span<const Point> line) {
    double length = 0.0;
    for (std::size_t i = 1; i < line.size(); ++i) length += distance(line[i - 1], line[i]);
    return length;
}

}  // namespace lnet
