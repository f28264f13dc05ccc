#include "ingest/time_zone.hpp"

#include <cctz/time_zone.h>

#include <chrono>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lnet {

LocalClock local_clock(const std::string& zone) {
    cctz::time_zone rules;
    if (!cctz::load_time_zone(zone, &rules))
        throw UsageError(
            "--time-zone: the system's tz database has no zone {}; give one such as Europe/London "
            "or America/Chicago",
            in_quotes(zone));
    return [rules](Moment utc) {
        const std::chrono::sys_seconds instant(
            std::chrono::seconds(86400LL * utc.day + utc.seconds.value_or(0)));
        const cctz::civil_second local = cctz::convert(instant, rules);
        return Moment{static_cast<int>(cctz::civil_day(local) - cctz::civil_day(1970, 1, 1)),
                      3600 * local.hour() + 60 * local.minute() + local.second()};
    };
}

}  // namespace lnet
