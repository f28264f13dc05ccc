#pragma once

#include <functional>

#include "base/rng.hpp"
#include "document/document.hpp"

namespace lnet::kfunc {

/// An intensity at each of some events, from those events.
using IntensityEstimator = std::function<std::vector<double>(std::span<const Location>, Rng&)>;

/// Does to other events what lnet-density did to make a column, with the same bandwidth, or what
/// lnet-fit did. Empty if the column has another origin, or rests on weights or a penalty.
[[nodiscard]] IntensityEstimator estimator_of(const Document& document, const std::string& column);

}  // namespace lnet::kfunc
