#pragma once

#include <optional>

#include "ingest/road_lines.hpp"
#include "network/segment_index.hpp"

namespace lnet {

/// Whether any point between the ends of a line is within `width` of another line's segment,
/// without being an end of that segment.
[[nodiscard]] bool bends_near_lines(const Polylines& lines, const SegmentIndex& index,
                                    double width);

/// Where two lines on one level run along each other, within `width` and for at least a hundred
/// times that in all, gives both the same points, so that noding finds the stretch twice and keeps
/// it once. Nothing if there is no such stretch, or their points are the same already.
[[nodiscard]] std::optional<RoadLines> align_overlaps(const RoadLines& roads, double width);

}  // namespace lnet
