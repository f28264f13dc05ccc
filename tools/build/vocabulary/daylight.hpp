#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/calendar.hpp"
#include "ingest/time_zone.hpp"
#include "network/point.hpp"
#include "vocabulary/meaning.hpp"

namespace lnet::vocab {

/// The height of the sun's centre above the horizon, in degrees, at a longitude and latitude and so
/// many days after 1970-01-01T00:00 UTC. Good to about 0.02 degrees from 1950 to 2050.
[[nodiscard]] double sun_height(Point place, double days);

/// Day, civil twilight or dark, from the sun's height.
class Daylight {
public:
    /// With no zone, every zone whose chief town is near enough to be the place's own is tried.
    /// Throws DataError if the system has no list of them.
    explicit Daylight(const std::string& zone);

    /// At a time on the local clock, which may be up to `slack` seconds later than written. 0 if
    /// that, or the choice of zone, leaves a doubt.
    [[nodiscard]] Words at(Point place, Moment time, int slack);

private:
    struct Zone {
        std::string name;
        Point town;
    };

    [[nodiscard]] const std::vector<LocalClock>& clocks_near(Point place);

    std::vector<Zone> zones_;
    std::map<std::pair<long, long>, std::vector<LocalClock>> clocks_;  // by quarter of a degree
};

}  // namespace lnet::vocab
