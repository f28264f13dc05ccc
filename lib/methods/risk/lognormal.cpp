#include "methods/risk/lognormal.hpp"

#include <array>
#include <cmath>

namespace lnet::risk {
namespace {

/// The posterior density of the factor's logarithm, up to a constant.
struct LogFactor {
    LogFactor(double seen, double expected, double overdispersion)
        : count(seen),
          due(expected),
          variance(std::log1p(overdispersion)),
          mode(count > due ? std::log(count / due) : 0.0) {
        for (double step = 1.0; std::abs(step) > 1e-3; mode += step) {
            const double pull = due * std::exp(mode);
            step = (count - pull - 0.5 - mode / variance) / (pull + 1.0 / variance);
        }
    }

    [[nodiscard]] double log_density(double effect) const {
        return count * effect - due * std::exp(effect) -
               std::pow(effect + variance / 2.0, 2) / (2.0 * variance);
    }
    [[nodiscard]] double curvature() const { return due * std::exp(mode) + 1.0 / variance; }

    double count, due, variance, mode;
};

}  // namespace

Posterior lognormal_posterior(double count, double due, double overdispersion) {
    const LogFactor factor(count, due, overdispersion);
    const double width = 0.8 / std::sqrt(factor.curvature());
    const double top = factor.log_density(factor.mode);
    std::array<double, 3> moments{};
    for (int node = -7; node <= 11; ++node) {
        const double weight = std::exp(factor.log_density(factor.mode + node * width) - top);
        const double excess = std::expm1(node * width);
        moments = {moments[0] + weight, moments[1] + weight * excess,
                   moments[2] + weight * excess * excess};
    }
    const double lift = moments[1] / moments[0];
    return {std::exp(factor.mode) * (1.0 + lift),
            std::pow(1.0 + lift, 2) / (moments[2] / moments[0] - lift * lift)};
}

double lognormal_evidence(double count, double due, double overdispersion) {
    const LogFactor factor(count, due, overdispersion);
    return factor.log_density(factor.mode) - 0.5 * std::log(factor.variance * factor.curvature());
}

}  // namespace lnet::risk
