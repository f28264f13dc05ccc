#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "base/numbers.hpp"

namespace lnet::test {

/// The largest difference over the largest expected value. Missing expected values are passed
/// over; a missing actual value, or another number of values, is an infinite gap.
[[nodiscard]] inline double gap(const std::vector<double>& actual,
                                const std::vector<double>& expected) {
    if (actual.size() != expected.size() || expected.empty()) return infinity;
    double difference = 0.0;
    double largest = 0.0;
    for (std::size_t at = 0; at < expected.size(); ++at) {
        if (std::isnan(expected[at]) || actual[at] == expected[at]) {
            if (std::isfinite(expected[at])) largest = std::max(largest, std::abs(expected[at]));
            continue;
        }
        if (!std::isfinite(actual[at]) || !std::isfinite(expected[at])) return infinity;
        difference = std::max(difference, std::abs(actual[at] - expected[at]));
        largest = std::max(largest, std::abs(expected[at]));
    }
    return difference == 0.0 ? 0.0 : difference / largest;
}

/// Equal within a tolerance that is relative, however small the value.
[[nodiscard]] inline doctest::Approx near(double value, double tolerance) {
    return doctest::Approx(value).epsilon(tolerance).scale(1e-300);
}

/// How many standard errors a count of successes lies from what the chance would give.
[[nodiscard]] inline double binomial_z(double successes, double trials, double chance) {
    return (successes - trials * chance) / std::sqrt(trials * chance * (1.0 - chance));
}

}  // namespace lnet::test

/// The expression must throw an exception of the type, whose message holds the words.
#define CHECK_REFUSED(expression, type, words) \
    CHECK_THROWS_WITH_AS(static_cast<void>(expression), doctest::Contains(words), type)
