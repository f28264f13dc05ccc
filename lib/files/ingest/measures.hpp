#pragma once

#include <vector>

#include "ingest/cell_numbers.hpp"

namespace lnet {

/// Measures along a route, or missing: 4.975; a post and miles past it, 004+0.975; kilometres and
/// metres, 12+345; or a station and feet, 12+34.5, which is 12.345 stations.
[[nodiscard]] std::vector<double> read_measures(const Column& column, NumberStyle style);

}  // namespace lnet
