#pragma once

#include "ingest/road_lines.hpp"

namespace lnet {

/// Gives lines a shared point wherever they cross on one level. The result needs noding.
[[nodiscard]] RoadLines add_crossings(const RoadLines& roads, double tolerance, Repairs& repairs);

}  // namespace lnet
