#pragma once

#include "methods/risk/forecast.hpp"

namespace lnet::risk {

/// How fast a unit's record goes stale: the rate r for which weighing accidents by exp(-r age)
/// best predicts each part of the period from the parts before (Harvey and Fernandes 1989).
/// Zero if there are no times. Units in `left_out` have no part.
[[nodiscard]] double fit_drift(const Units& units, const RateModel& typical,
                               std::span<const Accident> accidents,
                               const std::vector<bool>& left_out = {});

/// From how each unit's accidents split between the halves of the period, beyond chance and the
/// whole network's trend, by the beta-binomial's moments. That change stands for the one to come,
/// which is larger if changes add up, and smaller if they pass.
[[nodiscard]] Volatility fit_volatility(const Units& units, std::span<const Accident> accidents);

/// The mean weight of an accident at that time, over the period to come.
[[nodiscard]] double weight_ahead(double drift, double time);

}  // namespace lnet::risk
