#pragma once

#include <functional>

#include "base/rng.hpp"
#include "document/document.hpp"

namespace lnet::kfunc {

/// An intensity at each of some events, from those events.
using IntensityEstimator = std::function<std::vector<double>(std::span<const Location>, Rng&)>;

/// Repeats on other events the estimate behind a column: lnet-density's, with the same bandwidth,
/// or lnet-fit's. Empty if the column has another origin, or used weights or a penalty.
[[nodiscard]] IntensityEstimator estimator_of(const Document& document, const std::string& column);

}  // namespace lnet::kfunc
