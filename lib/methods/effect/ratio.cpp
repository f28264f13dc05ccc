#include "methods/effect/ratio.hpp"

#include <algorithm>
#include <cmath>

#include "base/distributions.hpp"

namespace lnet::effect {
namespace {

constexpr double z_level = 1.959963984540054, z_power = 0.8416212335729143;

double relative_variance(Expectation expected) {
    return std::max(1e-9, expected.variance / (expected.mean * expected.mean));
}

/// The root of a negative binomial's deviance, negative for a count below its mean.
double signed_root(double count, double mean, double overdispersion) {
    const double half = (count > 0.0 ? count * std::log(count / mean) : 0.0) -
                        (count + 1.0 / overdispersion) * (std::log1p(overdispersion * count) -
                                                          std::log1p(overdispersion * mean));
    return std::copysign(std::sqrt(2.0 * std::max(half, 0.0)), count - mean);
}

/// The positive number at which a rising function passes zero, by bisection of its logarithm.
template <typename Rising>
double crossing(const Rising& rising) {
    double low = -60.0;
    double high = 60.0;
    for (int step = 0; step < 60; ++step) {
        const double middle = (low + high) / 2.0;
        (rising(std::exp(middle)) < 0.0 ? low : high) = middle;
    }
    return std::exp(low);
}

double mean_with_root(double count, double root, double overdispersion) {
    return crossing([&](double mean) { return root - signed_root(count, mean, overdispersion); });
}

}  // namespace

Expectation empirical_bayes(double typical, double overdispersion, double count, double trend) {
    const double weight = 1.0 / (1.0 + overdispersion * typical);
    const double before = weight * typical + (1.0 - weight) * count;
    return {trend * before, trend * trend * (1.0 - weight) * before};
}

Index index_of_effectiveness(double count, Expectation expected) {
    const double relative = relative_variance(expected);
    const double value = count / expected.mean / (1.0 + relative);
    return {value, value * std::sqrt(1.0 / count + relative) / (1.0 + relative)};
}

Ratio ratio_of(double count, Expectation expected, double deviance) {
    if (!(expected.mean > 0.0)) return {};
    const double relative = relative_variance(expected);
    const double root = signed_root(count, expected.mean, relative);
    Ratio ratio{count / expected.mean, missing, missing,
                2.0 * normal_tail(std::sqrt(root * root + deviance))};
    if (deviance >= z_level * z_level) return ratio;
    const double level = std::sqrt(z_level * z_level - deviance);
    ratio.lower = count > 0.0 ? mean_with_root(count, level, relative) / expected.mean : 0.0;
    ratio.upper =
        relative > 1.0 ? infinity : mean_with_root(count, -level, relative) / expected.mean;
    return ratio;
}

double detectable_ratio(Expectation expected, double deviance) {
    const double relative = relative_variance(expected);
    const double level = std::sqrt(z_level * z_level - deviance);
    if (!(signed_root(0.0, expected.mean, relative) < -level)) return missing;
    const double critical =
        crossing([&](double count) { return signed_root(count, expected.mean, relative) + level; });
    return mean_with_root(critical, z_power, relative) / expected.mean;
}

}  // namespace lnet::effect
