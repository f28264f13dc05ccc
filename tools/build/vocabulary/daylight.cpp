#include "vocabulary/daylight.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numbers>
#include <utility>

#include "base/file.hpp"
#include "base/text.hpp"

namespace lnet::vocab {
namespace {

constexpr double degree = std::numbers::pi / 180.0;
constexpr int seconds_in_day = 86400;
constexpr double sunset = -0.833, end_of_twilight = -6.0;  // heights of the sun

/// The cosine of the angle between two points of a sphere, given in radians.
double cosine_between(double latitude, double other_latitude, double longitude_apart) {
    return std::sin(latitude) * std::sin(other_latitude) +
           std::cos(latitude) * std::cos(other_latitude) * std::cos(longitude_apart);
}

/// From ISO 6709, as +5130 or -0000731.
double sexagesimal(const std::string& text, std::size_t degree_digits) {
    const double size = std::stod(text.substr(1, degree_digits)) +
                        std::stod(text.substr(1 + degree_digits, 2)) / 60.0;
    return text[0] == '-' ? -size : size;
}

Words light_at(double height) {
    static const Words day = word_named(light, "day"), twilight = word_named(light, "twilight"),
                       dark = word_named(light, "dark");
    return height > sunset ? day : height > end_of_twilight ? twilight : dark;
}

}  // namespace

// The Astronomical Almanac's formulas of low precision; see Michalsky (1988).
double sun_height(Point place, double days) {
    const double since_2000 = days - 10957.5;
    const double anomaly = (357.528 + 0.9856003 * since_2000) * degree;
    const double longitude = (280.460 + 0.9856474 * since_2000 + 1.915 * std::sin(anomaly) +
                              0.020 * std::sin(2.0 * anomaly)) *
                             degree;
    const double obliquity = (23.439 - 4e-7 * since_2000) * degree;
    const double ascension =
        std::atan2(std::cos(obliquity) * std::sin(longitude), std::cos(longitude));
    const double declination = std::asin(std::sin(obliquity) * std::sin(longitude));
    const double sidereal = (280.46061837 + 360.98564736629 * since_2000 + place.x) * degree;
    return std::asin(cosine_between(place.y * degree, declination, sidereal - ascension)) / degree;
}

Daylight::Daylight(const std::string& zone) {
    if (!zone.empty()) {
        zones_.push_back({zone, {}});
        return;
    }
    const char* const folder = std::getenv("TZDIR");
    const std::string path = std::string(folder != nullptr ? folder : "/usr/share/zoneinfo");
    for (const std::string& line : split(read_file(path + "/zone.tab"), '\n')) {
        const std::vector<std::string> cells = split(line, '\t');
        if (line.starts_with('#') || cells.size() < 3) continue;
        const std::string east = cells[1].substr(cells[1].find_last_of("+-"));
        zones_.push_back({cells[2], {sexagesimal(east, 3), sexagesimal(cells[1], 2)}});
    }
}

const std::vector<LocalClock>& Daylight::clocks_near(Point place) {
    const std::pair cell(std::lround(4.0 * place.x), std::lround(4.0 * place.y));
    const auto [entry, is_new] = clocks_.try_emplace(cell);
    if (!is_new) return entry->second;
    const auto degrees_to = [&](const Zone& zone) {
        const double cosine =
            cosine_between(as_double(cell.second) / 4.0 * degree, zone.town.y * degree,
                           (as_double(cell.first) / 4.0 - zone.town.x) * degree);
        return std::acos(std::min(cosine, 1.0)) / degree;
    };
    double nearest = infinity;
    for (const Zone& zone : zones_) nearest = std::min(nearest, degrees_to(zone));
    // The nearest town may be across a border: Vigo is nearer to Lisbon than to Madrid.
    for (const Zone& zone : zones_) {
        if (degrees_to(zone) <= std::max(2.0 * nearest, nearest + 1.0))
            entry->second.push_back(local_clock(zone.name));
    }
    return entry->second;
}

Words Daylight::at(Point place, Moment time, int slack) {
    const int seconds = time.seconds.value_or(0);
    Words agreed = 0;
    std::optional<int> tried;
    for (const LocalClock& clock : clocks_near(place)) {
        const auto offset_at = [&](int utc) {
            const Moment local = clock({time.day, utc});
            return (local.day - time.day) * seconds_in_day + local.seconds.value_or(0) - utc;
        };
        const int offset = offset_at(seconds - offset_at(seconds));
        if (std::exchange(tried, offset) == offset) continue;
        for (int late = 0; late <= slack; late += std::max(slack, 1)) {
            const Words word = light_at(
                sun_height(place, time.day + as_double(seconds + late - offset) / seconds_in_day));
            if (agreed != 0 && word != agreed) return 0;
            agreed = word;
        }
    }
    return agreed | computed;
}

}  // namespace lnet::vocab
