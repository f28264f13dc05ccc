#pragma once

#include <vector>

#include "kfunc.hpp"
#include "methods/kfunc/relatives.hpp"

namespace lnet::kfunc {

/// The events' times in days, as the space-time K takes them.
struct EventTimes {
    std::vector<double> times;
    TimeAxis axis;
};

/// Throws DataError if an event has no time, if only some are known to the month or the year, or
/// if --t-max is longer than any lag can be.
[[nodiscard]] EventTimes read_event_times(const Document& document, const Options& request,
                                          const Warn& warn);

}  // namespace lnet::kfunc
