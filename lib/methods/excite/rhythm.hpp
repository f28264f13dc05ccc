#pragma once

#include <cstdint>

#include "base/groups.hpp"
#include "base/timeline.hpp"

// The background rate in time. Times are days from 1970, known to the day or better.
namespace lnet::excite {

/// The rate at each event's time, over the mean rate: a trend, times a factor for the weekday, one
/// for the hour on working days or at weekends, and one for the day itself, as for a storm.
/// Events count by their weights. Nothing shorter than t_max is taken for a trend.
[[nodiscard]] std::vector<double> background_rhythm(const Timeline& timeline,
                                                    std::span<const double> weights, double t_max);

/// The strata within which the null permutes times: the events of one hour of the day, on working
/// days or at weekends, in one long part of the period.
[[nodiscard]] Groups<std::uint32_t> like_times(const Timeline& timeline, double t_max);

}  // namespace lnet::excite
