#pragma once

#include <cmath>
#include <optional>

namespace lnet::fitting {

/// Maximises by Newton's method with step halving. `value` is objective(at), on entry and on
/// return. next_step() gives the full step from `at`, or nothing to stop. The objective's last call
/// is always at `at`, so it may keep what next_step() needs. Returns false if the rounds ran out
/// first.
template <typename Position, typename Objective, typename NextStep>
bool newton(Position& at, double& value, int rounds, const Objective& objective,
            const NextStep& next_step) {
    for (int round = 0; round < rounds; ++round) {
        const std::optional<Position> step = next_step();
        if (!step) return true;
        const Position start = at;
        const double least = value - 1e-11 * std::abs(value) - 1e-9;  // allows for rounding
        for (int halvings = 0; halvings <= 60; ++halvings) {
            at = start + std::ldexp(1.0, -halvings) * *step;
            value = objective(at);
            if (value >= least) break;
        }
    }
    return false;
}

}  // namespace lnet::fitting
