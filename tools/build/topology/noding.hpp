#pragma once

#include <span>

#include "ingest/road_lines.hpp"

namespace lnet {

/// Turns lines into edges, in their order. Points within the tolerance are one point. A vertex
/// is the end of a line, or a point that two lines share or one visits twice; an end that lies on
/// a line joins it. Zero-length and duplicate lines go; a duplicate passes on its direction.
/// Lines on different levels stay apart; see part_levels.
///
/// A straight line in degrees is a curve once projected, so an end that lay on it no longer lies
/// on its chord. `as_drawn`, if given, holds the same points before projection, scaled to the
/// tolerance's unit, and ends are looked for on the lines there too.
[[nodiscard]] NodedRoads node_lines(const RoadLines& roads, double tolerance, Repairs& repairs,
                                    std::span<const Point> as_drawn = {});

}  // namespace lnet
