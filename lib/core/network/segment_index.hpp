#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "network/polylines.hpp"

namespace lnet {

struct SegmentId {
    std::uint32_t line = 0;
    std::uint32_t point = 0;  ///< its first point, in Polylines::points()
};

/// The projection of a point on a segment: the segment's closest point to it.
struct Foot {
    SegmentId segment;
    double share = 0.0;  ///< of the way along the segment
    Point point;
    double distance = 0.0;
};

/// An R-tree of the segments of polylines, which must outlive it.
class SegmentIndex {
public:
    explicit SegmentIndex(const Polylines& lines);
    ~SegmentIndex();
    SegmentIndex(const SegmentIndex&) = delete;
    SegmentIndex& operator=(const SegmentIndex&) = delete;

    /// The segments whose bounding boxes meet the box, in no particular order.
    void find(const Box& box, std::vector<SegmentId>& found) const;
    /// The feet of a point on all segments within the radius.
    void feet_within(Point point, double radius, std::vector<Foot>& feet) const;
    /// Of feet that are equally near, the one with the least x, then y: the order of the lines
    /// does not choose the place.
    [[nodiscard]] std::optional<Foot> nearest(Point point, double radius) const;

private:
    struct Tree;

    [[nodiscard]] Foot foot_on(SegmentId segment, Point point) const;

    const Polylines& lines_;
    Box box_;
    std::unique_ptr<Tree> tree_;
};

}  // namespace lnet
