#include "methods/fit/tilted.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/digamma.hpp>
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

}  // namespace

Tilted::Tilted(const CellCount& cell, double prior_mean, double prior_variance, double guess) {
    const double total = cell.count + cell.size;
    double mode = guess, curvature = 0.0, odds = 0.0;  // the last is the count's mean over its size
    double reach = 2.0, last_step = 0.0;
    for (int round = 0; round < 100; ++round) {
        odds = std::exp(std::clamp(cell.offset + mode, -300.0, 300.0)) / cell.size;
        const double pull = total * odds / (1.0 + odds);
        curvature = 1.0 / prior_variance + pull / (1.0 + odds);
        const double step = (cell.count - pull - (mode - prior_mean) / prior_variance) / curvature;
        if (step * last_step < 0.0) reach /= 2.0;
        mode += last_step = std::clamp(step, -reach, reach);
        if (step * step * curvature < 1e-3) break;
    }
    const double spread = 1.0 / std::sqrt(curvature);
    AtNodes means, logs, weights;
    for (std::size_t at = 0; at < hermite_points; ++at)
        means[at] = std::min(cell.offset + mode + spread * hermite_nodes[at], 300.0);
    exp_each(means);
    for (std::size_t at = 0; at < hermite_points; ++at) logs[at] = means[at] / cell.size;
    log1p_each(logs);
    for (std::size_t at = 0; at < hermite_points; ++at) {
        const double node = hermite_nodes[at], level = mode + spread * node;
        weights[at] = cell.count * (cell.offset + level) - total * logs[at] + node * node / 2.0 -
                      (level - prior_mean) * (level - prior_mean) / (2.0 * prior_variance);
    }
    const double top = std::ranges::max(weights);
    for (double& weight : weights) weight -= top;
    exp_each(weights);
    double sum = 0.0, first = 0.0, second = 0.0;
    for (std::size_t at = 0; at < hermite_points; ++at) {
        const double weight = weights[at] * hermite_weights[at];
        sum += weight;
        first += weight * hermite_nodes[at];
        second += weight * hermite_nodes[at] * hermite_nodes[at];
        expected += weight * means[at];
        size_slope += weight * (total * means[at] / (cell.size + means[at]) - cell.size * logs[at]);
    }
    first /= sum;
    mean = mode + spread * first;
    variance = (second / sum - first * first) / curvature;
    expected /= sum;
    size_slope /= sum;
    log_chance = top + std::log(sum * spread / std::sqrt(prior_variance));
}

SizeTerms::SizeTerms(const CellCount& cell) {
    if (cell.count == 0.0) return;
    const double total = cell.count + cell.size;
    log_chance = std::lgamma(total) - std::lgamma(cell.size) - std::lgamma(cell.count + 1.0) -
                 cell.count * std::log(cell.size);
    size_slope =
        cell.size * (boost::math::digamma(total) - boost::math::digamma(cell.size)) - cell.count;
}

}  // namespace lnet
