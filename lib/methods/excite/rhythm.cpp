#include "methods/excite/rhythm.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/numbers.hpp"

namespace lnet::excite {
namespace {

constexpr std::size_t hours = 24, hour_classes = 2 * hours;

std::size_t weekday_of(double time) {
    return static_cast<std::size_t>((std::lround(std::floor(time + instant)) % 7 + 10) % 7);
}

std::size_t hour_class_of(double time) {
    const double into_day = time + instant - std::floor(time + instant);
    return static_cast<std::size_t>(into_day * hours) + (weekday_of(time) >= 5 ? hours : 0);
}

/// Each class starts with one event, so that none has a rate of zero.
std::array<double, 7> weekday_factors(const Timeline& timeline, std::span<const double> weights) {
    std::array<double, 7> factors{}, days{};
    for (std::size_t day = 0; as_double(day) < timeline.days(); ++day)
        ++days.at(weekday_of(timeline.start + as_double(day)));
    for (std::size_t event = 0; event < weights.size(); ++event)
        factors.at(weekday_of(timeline.times[event])) += weights[event];
    const double per_day = accurate_sum(weights) / timeline.days();
    for (std::size_t day = 0; day < 7; ++day)
        factors.at(day) = (factors.at(day) + 1.0) / (per_day * days.at(day) + 1.0);
    return factors;
}

std::array<double, hour_classes> hour_factors(const Timeline& timeline,
                                              std::span<const double> weights) {
    std::array<double, hour_classes> factors{};
    std::array<double, 2> totals{};
    for (std::size_t event = 0; event < weights.size(); ++event) {
        const std::size_t own = hour_class_of(timeline.times[event]);
        factors.at(own) += weights[event];
        totals.at(own / hours) += weights[event];
    }
    const double share_of_day = std::max(timeline.tick, 1.0 / hours);
    for (std::size_t own = 0; own < hour_classes; ++own)
        factors.at(own) = (factors.at(own) + 1.0) / (totals.at(own / hours) * share_of_day + 1.0);
    return factors;
}

}  // namespace

std::vector<double> background_rhythm(const Timeline& timeline, std::span<const double> weights,
                                      double t_max) {
    const double per_day = accurate_sum(weights) / timeline.days();
    const Pace trend(timeline, weights, std::max({7.0, 2.0 * t_max, 50.0 / per_day}));
    const auto weekdays = weekday_factors(timeline, weights);
    const auto of_hours = hour_factors(timeline, weights);

    const auto day_of = [&](double time) {
        return static_cast<std::size_t>(time - timeline.start + instant);
    };
    std::vector<double> seen(day_of(timeline.end), 0.0), due;
    for (std::size_t event = 0; event < weights.size(); ++event)
        seen[day_of(timeline.times[event])] += weights[event];
    // Days differ by a gamma factor, whose variance is found by moments.
    double excess = 0.0;
    double squares = 0.0;
    for (std::size_t day = 0; day < seen.size(); ++day) {
        const double midnight = timeline.start + as_double(day);
        due.push_back(per_day * trend.at(midnight + (1.0 - timeline.tick) / 2.0) *
                      weekdays.at(weekday_of(midnight)));
        excess += std::pow(seen[day] - due[day], 2) - seen[day];
        squares += due[day] * due[day];
    }
    const double variance = std::max(0.0, excess / squares);

    std::vector<double> rhythm;
    rhythm.reserve(weights.size());
    for (std::size_t event = 0; event < weights.size(); ++event) {
        const std::size_t day = day_of(timeline.times[event]);
        const double others = std::max(0.0, seen[day] - weights[event]);
        rhythm.push_back(std::max(1e-6, due[day] / per_day) *
                         of_hours.at(hour_class_of(timeline.times[event])) *
                         (1.0 + variance * others) / (1.0 + variance * due[day]));
    }
    return rhythm;
}

Groups<std::uint32_t> like_times(const Timeline& timeline, double t_max) {
    // With groups of ten or so, spread over fifty times the longest delay, a shuffle seldom leaves
    // a pair together.
    const double parts = std::max(1.0, std::floor(std::min(as_double(timeline.times.size()) / 500.0,
                                                           timeline.days() / (50.0 * t_max))));
    return {static_cast<std::size_t>(parts) * hour_classes, [&](const auto& add) {
                for (std::uint32_t event = 0; event < timeline.times.size(); ++event) {
                    const double time = timeline.times[event];
                    const auto part =
                        static_cast<std::size_t>(parts * (time - timeline.start) / timeline.days());
                    add(part * hour_classes + hour_class_of(time), event);
                }
            }};
}

}  // namespace lnet::excite
