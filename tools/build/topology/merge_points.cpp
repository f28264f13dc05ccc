#include "topology/merge_points.hpp"

#include <algorithm>
#include <cmath>

#include "base/disjoint_sets.hpp"

namespace lnet {
namespace {

/// A point, filed in an upright strip as wide as the tolerance.
struct Filed {
    double strip;
    Point point;
    std::uint32_t index;

    [[nodiscard]] bool is_before(double other_strip, double y) const {
        return strip < other_strip || (strip == other_strip && point.y < y);
    }
};

std::vector<Filed> file_points(std::span<const Point> points, double tolerance) {
    std::vector<Filed> filed;
    filed.reserve(points.size());
    for (std::uint32_t index = 0; index < points.size(); ++index) {
        filed.push_back({std::floor(points[index].x / tolerance), points[index], index});
    }
    std::sort(filed.begin(), filed.end(), [](const Filed& a, const Filed& b) {
        if (a.strip != b.strip) return a.strip < b.strip;
        return a.point.y != b.point.y ? a.point.y < b.point.y : a.point.x < b.point.x;
    });
    return filed;
}

}  // namespace

std::vector<std::uint32_t> merge_points(std::span<const Point> points, double tolerance) {
    std::vector<Filed> filed = file_points(points, tolerance);
    DisjointSets sets(points.size());
    const auto is_repeat = [&](const Filed& a, const Filed& b) {
        if (a.point == b.point) sets.unite(a.index, b.index);
        return a.point == b.point;
    };
    filed.erase(std::unique(filed.begin(), filed.end(), is_repeat), filed.end());

    const auto link = [&](const Filed& point, std::size_t first, double strip) {
        for (std::size_t at = first; at < filed.size() && filed[at].strip == strip &&
                                     filed[at].point.y <= point.point.y + tolerance;
             ++at) {
            if (distance(point.point, filed[at].point) <= tolerance) {
                sets.unite(point.index, filed[at].index);
            }
        }
    };
    std::size_t beside = 0;
    for (std::size_t at = 0; at < filed.size(); ++at) {
        const Filed& point = filed[at];
        link(point, at + 1, point.strip);
        while (beside < filed.size() &&
               filed[beside].is_before(point.strip + 1.0, point.point.y - tolerance)) {
            ++beside;
        }
        link(point, beside, point.strip + 1.0);
    }

    std::vector<std::uint32_t> chosen(points.size());
    for (std::uint32_t index = 0; index < points.size(); ++index) {
        const std::uint32_t root = sets.find(index);
        if (root == index || points[index] < points[chosen[root]]) chosen[root] = index;
    }
    for (auto index = static_cast<std::uint32_t>(points.size()); index-- > 0;) {
        chosen[index] = chosen[sets.find(index)];
    }
    return chosen;
}

}  // namespace lnet
