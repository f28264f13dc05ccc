#include "methods/fit/tilted.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>
#include <cmath>

#include "regression/array_math.hpp"

namespace lnet {
namespace {

constexpr std::size_t hermite_points = 12;
using AtNodes = std::array<double, hermite_points>;

/// For the standard normal distribution.
constexpr AtNodes hermite_nodes{-5.50090170446775, -4.27182584793228, -3.2237098287701,
                                -2.2594644510008,  -1.34037519715162, -0.444403001944142,
                                0.444403001944142, 1.34037519715162,  2.2594644510008,
                                3.2237098287701,   4.27182584793228,  5.50090170446775};
constexpr AtNodes hermite_weights{1.49992716763717e-07, 4.83718492259061e-05, 0.00220338068753318,
                                  0.0291166879123642,   0.14696704804533,     0.321664361512829,
                                  0.321664361512829,    0.14696704804533,     0.0291166879123642,
                                  0.00220338068753318,  4.83718492259061e-05, 1.49992716763717e-07};

/// Of size * (size + 1) * ... to `count` factors: its logarithm, and two derivatives by log(size).
class RisingProduct {
public:
    explicit RisingProduct(double count)
        : count_(count), factors_(static_cast<int>(std::min(count, 12.0))) {}

    [[nodiscard]] double log(double size) const {
        if (!is_short())
            return boost::math::lgamma(size + count_, Fast()) - boost::math::lgamma(size, Fast());
        double product = 1.0;
        for (int at = 0; at < factors_; ++at) product *= size + at;
        return std::log(product);
    }
    [[nodiscard]] double slope(double size) const {
        if (!is_short())
            return size * (boost::math::digamma(size + count_, Fast()) -
                           boost::math::digamma(size, Fast()));
        double sum = 0.0;
        for (int at = 0; at < factors_; ++at) sum += size / (size + at);
        return sum;
    }
    [[nodiscard]] double bend(double size) const {
        if (!is_short())
            return slope(size) + size * size *
                                     (boost::math::trigamma(size + count_, Fast()) -
                                      boost::math::trigamma(size, Fast()));
        double sum = 0.0;
        for (int at = 1; at < factors_; ++at) sum += size * at / ((size + at) * (size + at));
        return sum;
    }

private:
    using Fast = boost::math::policies::policy<
        boost::math::policies::promote_double<false>,
        boost::math::policies::domain_error<boost::math::policies::ignore_error>>;

    [[nodiscard]] bool is_short() const { return count_ == factors_; }

    double count_;
    int factors_;
};

}  // namespace

CellCount::Stacking::Stacking(double its_excess)
    : excess(its_excess), stacks_per_event(std::log1p(its_excess) / its_excess) {}

Tilted::Tilted(const CellCount& cell, double prior_mean, double prior_variance, double guess) {
    const auto [excess, stacks_per_event] = cell.stacking;
    const RisingProduct rising(cell.count);
    const double precision = 1.0 / prior_variance;
    // The bounds keep a rising product within the range of a number.
    const auto log_mean = [&](double level) {
        return std::clamp(cell.offset + level, -200.0, 30.0);
    };
    if (cell.count == 0.0 && prior_variance < 20.0) {
        // Most cells expect so little that two cumulants of their lognormal mean give everything.
        const double spread = std::exp(prior_variance / 2.0);
        const double first = stacks_per_event * std::exp(log_mean(prior_mean)) * spread;
        const double ratio = first * (spread * spread - 1.0), second = first * ratio;
        if (ratio * spread < 0.04) {
            mean = prior_mean - prior_variance * (first - second);
            variance = prior_variance * (1.0 - prior_variance * (first - 2.0 * second));
            expected = (first - second) / stacks_per_event;
            excess_slope = first - second - expected / (1.0 + excess);
            log_chance = second / 2.0 - first;
            return;
        }
    }
    double mode = guess, curvature = 0.0, reach = 2.0, last_step = 0.0;
    for (int round = 0; round < 100; ++round) {
        const double events = std::exp(log_mean(mode)), stacks = events * stacks_per_event;
        curvature = precision + stacks;
        double slope = (prior_mean - mode) * precision - stacks;
        if (cell.count > 0.0) {
            curvature = std::max(curvature - rising.bend(events / excess), curvature / 4.0);
            slope += rising.slope(events / excess);
        }
        const double step = slope / curvature;
        if (step * last_step < 0.0) reach /= 2.0;
        mode += last_step = std::clamp(step, -reach, reach);
        if (step * slope < 1e-3) break;
    }
    const double spread = 1.0 / std::sqrt(curvature);
    AtNodes means, weights, stacks_seen{};
    for (std::size_t at = 0; at < hermite_points; ++at)
        means[at] = log_mean(mode + spread * hermite_nodes[at]);
    exp_each(means);
    for (std::size_t at = 0; at < hermite_points; ++at) {
        const double node = hermite_nodes[at], away = mode + spread * node - prior_mean;
        weights[at] = (node * node - away * away * precision) / 2.0 - means[at] * stacks_per_event;
    }
    for (std::size_t at = 0; cell.count > 0.0 && at < hermite_points; ++at) {
        weights[at] += rising.log(means[at] / excess);
        stacks_seen[at] = rising.slope(means[at] / excess);
    }
    const double top = std::ranges::max(weights);
    for (double& weight : weights) weight -= top;
    exp_each(weights);
    double sum = 0.0, first = 0.0, second = 0.0, seen = 0.0;
    for (std::size_t at = 0; at < hermite_points; ++at) {
        const double weight = weights[at] * hermite_weights[at];
        sum += weight;
        first += weight * hermite_nodes[at];
        second += weight * hermite_nodes[at] * hermite_nodes[at];
        expected += weight * means[at];
        seen += weight * stacks_seen[at];
    }
    first /= sum;
    mean = mode + spread * first;
    variance = (second / sum - first * first) / curvature;
    expected /= sum;
    excess_slope =
        expected * stacks_per_event - seen / sum + (cell.count - expected) / (1.0 + excess);
    log_chance = top + std::log(sum * spread * std::sqrt(precision));
    if (cell.count > 0.0) log_chance -= cell.count * std::log1p(1.0 / excess);
}

}  // namespace lnet
