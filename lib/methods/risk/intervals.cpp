#include "methods/risk/intervals.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>

#include "base/numbers.hpp"

namespace lnet::risk {
namespace {

constexpr double interval_tail = (1.0 - interval_level) / 2.0;
constexpr double least_log_shape = -3.0, most_log_shape = 12.0, log_shape_step = 0.025;

}  // namespace

std::pair<double, double> Prediction::interval() const {
    if (!(mean > 0.0)) return {0.0, 0.0};
    const double k = std::max(variance / (mean * mean), 1e-10);
    double log_chance = -std::log1p(k * mean) / k;
    double below = 0.0;
    double lower = missing;
    for (long count = 0;; ++count) {
        below += std::exp(log_chance);
        if (below >= interval_tail && std::isnan(lower)) lower = as_double(count);
        if (below >= 1.0 - interval_tail)
            return {std::min(std::max(lower, least), as_double(count)), as_double(count)};
        log_chance +=
            std::log((1.0 + k * as_double(count)) * mean / (1.0 + k * mean) / as_double(count + 1));
    }
}

double chance_above_mean(double count, double mean, double overdispersion) {
    const double shape = 1.0 / std::max(overdispersion, 1e-6);
    using namespace boost::math::policies;  // long doubles would make it ten times as slow
    return boost::math::gamma_q(shape + count, shape + mean, policy<promote_double<false>>());
}

GammaIntervals::GammaIntervals() {
    for (int at = 0; least_log_shape + (at - 2) * log_shape_step < most_log_shape; ++at) {
        const double shape = std::exp(least_log_shape + at * log_shape_step);
        logs_.emplace_back(std::log(boost::math::gamma_p_inv(shape, interval_tail) / shape),
                           std::log(boost::math::gamma_q_inv(shape, interval_tail) / shape));
    }
}

std::pair<double, double> GammaIntervals::at(double shape) const {
    const double position =
        (std::clamp(std::log(shape), least_log_shape, most_log_shape) - least_log_shape) /
        log_shape_step;
    const auto below = static_cast<std::size_t>(position);
    const double share = position - as_double(below);
    return {std::exp(std::lerp(logs_[below].first, logs_[below + 1].first, share)),
            std::exp(std::lerp(logs_[below].second, logs_[below + 1].second, share))};
}

}  // namespace lnet::risk
