#pragma once

#include <functional>
#include <string>

#include "base/calendar.hpp"

namespace lnet {

/// From a time in UTC, whose seconds may run outside its day, to the time on a local clock.
using LocalClock = std::function<Moment(Moment)>;

/// By the system's tz database. Throws UsageError if that has no such zone.
[[nodiscard]] LocalClock local_clock(const std::string& zone);

}  // namespace lnet
