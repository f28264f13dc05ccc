#include "ingest/road_lines.hpp"

#include <algorithm>
#include <tuple>

namespace lnet {

Polylines insert_points(const Polylines& lines, std::vector<Insertion> insertions) {
    std::sort(insertions.begin(), insertions.end(), [](const Insertion& a, const Insertion& b) {
        return std::tie(a.after, a.share, a.point.x, a.point.y) <
               std::tie(b.after, b.share, b.point.x, b.point.y);
    });
    Polylines result;
    auto next = insertions.begin();
    for (std::size_t line = 0; line < lines.size(); ++line) {
        for (std::size_t point = lines.start(line); point < lines.start(line + 1); ++point) {
            result.add_point(lines.points()[point]);
            for (; next != insertions.end() && next->after == point; ++next) {
                result.add_point(next->point);
            }
        }
        result.end_line();
    }
    return result;
}

}  // namespace lnet
