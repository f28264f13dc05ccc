#pragma once

#include "base/numbers.hpp"

// The arithmetic of a before-and-after study (Hauer 1997, chapters 6 and 11).
namespace lnet::effect {

/// The mean count that would have come with no works, and the variance of that estimate.
struct Expectation {
    double mean = 0.0, variance = 0.0;

    Expectation& operator+=(Expectation other) {
        mean += other.mean;
        variance += other.variance;
        return *this;
    }
};

/// `typical` is what like sites have in the period of the `count`, and `trend` is how many times as
/// many they have in the period after.
[[nodiscard]] Expectation empirical_bayes(double typical, double overdispersion, double count,
                                          double trend);

/// Hauer's index of effectiveness, theta, and its standard error.
struct Index {
    double value = missing, error = missing;
};
[[nodiscard]] Index index_of_effectiveness(double count, Expectation expected);

/// A count over its expectation, with the 95% interval and the test of a ratio of one that the
/// likelihood ratio of a negative binomial gives. They hold for a count of zero too. The upper
/// limit is infinite if the expectation is less than its standard error, as when it rests on no
/// accidents: its likeliest value is then zero.
struct Ratio {
    double value = missing, lower = missing, upper = missing, p_value = missing;
};
/// `deviance` is how much worse than the best the model behind the expectation fits. It narrows the
/// interval, which is missing if that alone rules the model out.
[[nodiscard]] Ratio ratio_of(double count, Expectation expected, double deviance = 0.0);

/// The ratio below one that the test would show four times in five. Missing if even a count of zero
/// would show nothing.
[[nodiscard]] double detectable_ratio(Expectation expected, double deviance = 0.0);

}  // namespace lnet::effect
