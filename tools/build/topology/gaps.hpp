#pragma once

#include "ingest/road_lines.hpp"

namespace lnet {

/// Moves each dead end onto the nearest vertex within `widest` or, failing that, the nearest
/// line. What the end already reaches by a short way round is not a target, so stubs and short
/// lines keep their shape. The result needs noding.
[[nodiscard]] RoadLines close_gaps(const NodedRoads& noded, double widest, Repairs& repairs);

}  // namespace lnet
