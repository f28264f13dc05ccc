#include "methods/risk/cure.hpp"

#include <cmath>
#include <numeric>

#include "base/numbers.hpp"
#include "regression/residuals.hpp"

namespace lnet::risk {

std::vector<CurePoint> cumulative_residuals(std::span<const float> values,
                                            std::span<const double> counts,
                                            std::span<const double> means) {
    const Bins bins(values, 40);
    const double scale = accurate_sum(counts) / accurate_sum(means);
    const std::vector<double> sums = lnet::cumulative_residuals(bins, counts, means, scale);
    std::vector<double> squares =
        bins.sums([&](std::size_t row) { return std::pow(counts[row] - scale * means[row], 2); });
    std::partial_sum(squares.begin(), squares.end(), squares.begin());
    std::vector<CurePoint> points(bins.size());
    for (std::size_t at = 0; at < bins.size(); ++at) {
        const double rest = squares[at] > 0.0 ? 1.0 - squares[at] / squares.back() : 0.0;
        points[at] = {bins.tops[at], sums[at], 1.96 * std::sqrt(squares[at] * rest)};
    }
    return points;
}

}  // namespace lnet::risk
