#pragma once

#include "methods/risk/rate_model.hpp"
#include "safety/traffic.hpp"

namespace lnet::safety {

/// For each kind of unit.
using TrafficPowers = std::array<risk::Power, Units::kinds>;
/// Those of a regression. None is below zero, and one that was not fitted is the prior's.
[[nodiscard]] TrafficPowers powers_of(const risk::RateModel& roads);
/// Such as "the power 0.62 at junctions and 0.71 between them".
[[nodiscard]] std::string powers_in_words(const TrafficPowers& powers, const Units& units);

/// Each unit's traffic in each year, over its mean in the period. Where traffic is not known by
/// year, it is taken to change as that of the usual known unit does.
class TrafficChange {
public:
    /// The traffic must be by year. Units that are `apart` have no say in what is usual.
    TrafficChange(const Traffic& traffic, const Units& units, const std::vector<bool>& apart = {});

    [[nodiscard]] bool is_known(std::uint32_t unit) const { return is_known_[unit]; }
    /// The logarithms of the ratios, year after year and within that by unit.
    [[nodiscard]] const std::vector<float>& logs() const { return logs_; }
    /// The days of each year; the first reaches back for ever, and the last on.
    [[nodiscard]] const std::vector<std::pair<int, int>>& years() const { return years_; }
    /// The ratio in years()[at], to a power.
    [[nodiscard]] double factor(std::uint32_t unit, std::size_t at, double power) const {
        return std::exp(power * logs_[at * is_known_.size() + unit]);
    }
    /// The integral of that from one time to another, in days.
    [[nodiscard]] double exposure(std::uint32_t unit, double from, double to, double power) const;

private:
    std::vector<std::pair<int, int>> years_;
    std::vector<bool> is_known_;
    std::vector<float> logs_;
};

}  // namespace lnet::safety
