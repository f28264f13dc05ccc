#include "methods/risk/cure.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"

namespace lnet::risk {

std::vector<CurePoint> cumulative_residuals(std::span<const float> values,
                                            std::span<const double> counts,
                                            std::span<const double> means) {
    constexpr std::size_t most_points = 40;
    std::vector<float> sample{*std::max_element(values.begin(), values.end())};
    for (std::size_t row = 0; row < values.size(); row += 1 + values.size() / 4000)
        sample.push_back(values[row]);
    std::sort(sample.begin(), sample.end());
    std::vector<float> cuts;
    for (std::size_t point = 0; point < most_points; ++point)
        cuts.push_back(sample[point * (sample.size() - 1) / (most_points - 1)]);
    cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());

    std::vector<CurePoint> points(cuts.size());
    const double scale = accurate_sum(counts) / accurate_sum(means);
    double all_squares = 0.0;
    for (std::size_t row = 0; row < values.size(); ++row) {
        CurePoint& point = points[static_cast<std::size_t>(
            std::lower_bound(cuts.begin(), cuts.end(), values[row]) - cuts.begin())];
        const double residual = counts[row] - scale * means[row];
        point.residual += residual;
        point.limit += residual * residual;
        all_squares += residual * residual;
    }
    double sum = 0.0;
    double squares = 0.0;
    for (std::size_t at = 0; at < points.size(); ++at) {
        sum += points[at].residual;
        squares += points[at].limit;
        points[at] = {cuts[at], sum,
                      all_squares > 0.0
                          ? 1.96 * std::sqrt(squares * std::max(0.0, 1.0 - squares / all_squares))
                          : 0.0};
    }
    return points;
}

}  // namespace lnet::risk
