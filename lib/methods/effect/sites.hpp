#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "base/numbers.hpp"

// What a before-and-after study is given.
namespace lnet::effect {

/// Both ends count.
struct Days {
    int first = 0, last = -1;

    [[nodiscard]] int size() const { return last - first + 1; }
    [[nodiscard]] bool holds(Days other) const {
        return first <= other.first && other.last <= last;
    }
    /// The days that are in both. Their size may be negative.
    [[nodiscard]] Days within(Days other) const {
        return {std::max(first, other.first), std::min(last, other.last)};
    }
    friend bool operator==(Days, Days) = default;
};

/// How many accidents are surely within the days.
[[nodiscard]] inline double count_within(std::span<const Days> accidents, Days days) {
    return as_double(std::count_if(accidents.begin(), accidents.end(),
                                   [&](Days accident) { return days.holds(accident); }));
}

/// The power of traffic that accidents follow: none, the fitted one, or that plus its standard
/// error.
enum class Power : std::uint8_t { none, fitted, raised };

/// What a site's traffic multiplies its rate by, for a time.
struct TrafficYear {
    Days days;
    std::array<double, 3> factors{};  ///< by Power

    [[nodiscard]] double factor(Power power) const {
        return factors.at(static_cast<std::size_t>(power));
    }
};

struct Site {
    double typical = 0.0;  ///< accidents in the learning period, at sites with its features
    std::vector<Days> accidents;
    /// Of a pool's site that has works of its own, too late to be studied: the day before them.
    std::optional<int> untreated_until = {};
    /// In order, and covering all days; or empty. The factors are 1 for the traffic of `typical`.
    std::vector<TrafficYear> traffic = {};
};

/// Untreated sites of one kind and size, which share no road.
using Pool = std::vector<Site>;

struct TreatedSite {
    Site site;
    std::size_t pool = 0;
    Days before, after;  ///< the first is within the learning period
    /// Whether its pool was only cut to about its size, as for a stretch or an area.
    bool is_roughly_matched = false;
    /// Whether its ends could have been drawn round its accidents, as a stretch's can.
    bool has_free_ends = false;
    /// The days of whole records to which a period amounts there.
    std::function<double(Days)> recorded = [](Days days) { return as_double(days.size()); };
};

}  // namespace lnet::effect
