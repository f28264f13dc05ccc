#pragma once

#include "methods/clutter/space_time.hpp"
#include "metrics/dated_paths.hpp"

namespace lnet {

/// Measures again the discs that reach a road that changes, along the roads of each event's date.
/// A road counts for the share of the period, or of the window, for which it was open, so a volume
/// is still Gamma(K, rate). A background is an intensity over the whole period.
[[nodiscard]] Neighbourhoods on_open_roads(const Neighbourhoods& on_all_roads, const Sites& sites,
                                           EventDates dates, std::size_t first_k,
                                           std::size_t last_k, const Surface* background,
                                           const TimeWindows* windows);

}  // namespace lnet
