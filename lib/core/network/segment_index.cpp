#include "network/segment_index.hpp"

#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <tuple>
#include <utility>

namespace lnet {
namespace {

namespace geometry = boost::geometry;
using TreePoint = geometry::model::point<double, 2, geometry::cs::cartesian>;
using TreeBox = geometry::model::box<TreePoint>;
using Entry = std::pair<TreeBox, SegmentId>;

TreeBox tree_box(const Box& box) { return {{box.low.x, box.low.y}, {box.high.x, box.high.y}}; }

std::vector<Entry> entries_of(const Polylines& lines) {
    std::vector<Entry> entries;
    entries.reserve(lines.points().size() - std::min(lines.points().size(), lines.size()));
    for (std::uint32_t line = 0; line < lines.size(); ++line) {
        for (std::size_t point = lines.start(line); point + 1 < lines.start(line + 1); ++point) {
            entries.emplace_back(tree_box(bounding_box(lines.points().subspan(point, 2))),
                                 SegmentId{line, static_cast<std::uint32_t>(point)});
        }
    }
    return entries;
}

}  // namespace

struct SegmentIndex::Tree {
    explicit Tree(const std::vector<Entry>& entries) : rtree(entries.begin(), entries.end()) {}

    template <typename Predicate, typename Take>
    void visit(const Predicate& predicate, const Take& take) const {
        rtree.query(predicate, boost::make_function_output_iterator(
                                   [&take](const Entry& entry) { take(entry.second); }));
    }

    template <typename Take>
    void visit_near(Point point, double radius, const Take& take) const {
        visit(geometry::index::intersects(tree_box(Box{point, point}.widened(radius))), take);
    }

    geometry::index::rtree<Entry, geometry::index::linear<16>> rtree;
};

SegmentIndex::SegmentIndex(const Polylines& lines)
    : lines_(lines),
      box_(bounding_box(lines.points())),
      tree_(std::make_unique<Tree>(entries_of(lines))) {}

SegmentIndex::~SegmentIndex() = default;

Foot SegmentIndex::foot_on(SegmentId segment, Point point) const {
    const Point start = lines_.points()[segment.point];
    const Point end = lines_.points()[segment.point + 1];
    const double share = closest_share(start, end, point);
    const Point foot = between(start, end, share);
    return {segment, share, foot, distance(foot, point)};
}

void SegmentIndex::find(const Box& box, std::vector<SegmentId>& found) const {
    found.clear();
    tree_->visit(geometry::index::intersects(tree_box(box)),
                 [&](SegmentId segment) { found.push_back(segment); });
}

void SegmentIndex::feet_within(Point point, double radius, std::vector<Foot>& feet) const {
    feet.clear();
    tree_->visit_near(point, radius, [&](SegmentId segment) {
        if (const Foot foot = foot_on(segment, point); foot.distance <= radius)
            feet.push_back(foot);
    });
}

std::optional<Foot> SegmentIndex::nearest(Point point, double radius) const {
    if (!box_.widened(radius).holds(point)) return std::nullopt;
    const double tie = 1e-14 * box_.magnitude();
    std::optional<Foot> best;
    const auto consider = [&](SegmentId segment) {
        const Foot foot = foot_on(segment, point);
        const auto rank = [](const Foot& f) {
            return std::tie(f.point.x, f.point.y, f.segment.point);
        };
        if (!best || foot.distance < best->distance - tie ||
            (foot.distance <= best->distance + tie && rank(foot) < rank(*best))) {
            best = foot;
        }
    };
    // Most events lie close to a road, where one small window settles it.
    const double window =
        std::min(radius, box_.extent() / std::sqrt(as_double(lines_.size())) / 16.0);
    tree_->visit_near(point, window + tie, consider);
    if (!best) tree_->visit(geometry::index::nearest(TreePoint(point.x, point.y), 1), consider);
    if (best && best->distance > window) {
        tree_->visit_near(point, std::min(radius, best->distance) + tie, consider);
    }
    return best && best->distance <= radius + tie ? best : std::nullopt;
}

}  // namespace lnet
