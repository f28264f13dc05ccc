#pragma once

#include <optional>

#include "positions/readings.hpp"

namespace lnet {

/// In metres from the roads. No other CRS is looked for if events are this close.
inline constexpr double close_fit = 3.0;

struct LocalSystem {
    gis::Crs crs;
    bool is_swapped = false;  ///< the northing is written first, as surveyors do in many countries
    bool is_certain = false;  ///< see ReadingTrial::fits_certainly
};

/// Of the grids or old datums that the EPSG register has for the roads' place, the one in which the
/// numbers fit the roads best. Nothing unless it is certain or lands most of them.
[[nodiscard]] std::optional<LocalSystem> find_local_system(const ReadingTrial& trial,
                                                           const Written& written);

}  // namespace lnet
