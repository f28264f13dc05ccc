#include "montecarlo/adjust.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"

namespace lnet {

std::vector<double> benjamini_hochberg(std::span<const double> p_values) {
    std::vector<double> adjusted(p_values.begin(), p_values.end());
    std::vector<std::pair<double, std::size_t>> order;
    double tests = 0.0;
    for (std::size_t at = 0; at < p_values.size(); ++at) {
        if (!std::isnan(p_values[at])) ++tests;
        if (p_values[at] < 1.0) order.emplace_back(p_values[at], at);
    }
    std::sort(order.begin(), order.end());
    double least = 1.0;
    for (std::size_t rank = order.size(); rank > 0; --rank) {
        least = std::min(least, order[rank - 1].first * tests / as_double(rank));
        adjusted[order[rank - 1].second] = least;
    }
    return adjusted;
}

std::vector<double> adjust_by_maximum(std::span<const double> scores, std::vector<double> maxima) {
    std::sort(maxima.begin(), maxima.end());
    std::vector<double> adjusted;
    adjusted.reserve(scores.size());
    for (const double score : scores) {
        const auto as_large =
            maxima.end() - std::lower_bound(maxima.begin(), maxima.end(),
                                            score * (score > 0.0 ? 1.0 - 1e-10 : 1.0 + 1e-10));
        adjusted.push_back(std::isnan(score)
                               ? missing
                               : (1.0 + as_double(as_large)) / (1.0 + as_double(maxima.size())));
    }
    return adjusted;
}

void tally_as_large(std::span<const double> observed, std::span<const double> simulated, double tie,
                    std::span<double> tallies) {
    for (std::size_t at = 0; at < observed.size(); ++at)
        tallies[at] += simulated[at] >= observed[at] * (1.0 - tie) ? 1.0 : 0.0;
}

LocalTests max_statistic_tests(std::span<const double> scores, std::span<const double> tallies,
                               const std::vector<double>& maxima) {
    LocalTests tests{std::vector(scores.size(), missing), adjust_by_maximum(scores, maxima)};
    for (std::size_t at = 0; at < scores.size(); ++at) {
        if (std::isnan(scores[at])) continue;
        tests.p_value[at] = (1.0 + tallies[at]) / (1.0 + as_double(maxima.size()));
        tests.p_adjusted[at] = std::max(tests.p_adjusted[at], tests.p_value[at]);
    }
    return tests;
}

}  // namespace lnet
