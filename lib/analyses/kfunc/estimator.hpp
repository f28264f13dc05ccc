#pragma once

#include <functional>

#include "base/rng.hpp"
#include "document/document.hpp"

namespace lnet::kfunc {

/// An intensity at each of some events, from those events.
using IntensityEstimator = std::function<std::vector<double>(std::span<const Location>, Rng&)>;

/// Does to other events what lnet-density did to make a column of events, with the same bandwidth.
/// Empty if the column has another origin, rests on weights or is a fused estimate.
[[nodiscard]] IntensityEstimator estimator_of(const Document& document, const std::string& column);

}  // namespace lnet::kfunc
