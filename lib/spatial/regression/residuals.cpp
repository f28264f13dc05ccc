#include "regression/residuals.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/distributions.hpp"
#include "base/numbers.hpp"

namespace lnet {
namespace {

/// Rounds, so that a sum that the fit forces to zero ties with its simulations in a rank test.
double without_noise(double value) { return std::round(value * 1e5) / 1e5 + 0.0; }

}  // namespace

Bins::Bins(std::span<const double> values, std::span<const double> means, std::size_t most)
    : of_cell(values.size()) {
    std::vector<std::pair<double, std::uint32_t>> order;
    order.reserve(values.size());
    for (std::uint32_t cell = 0; cell < values.size(); ++cell)
        order.emplace_back(values[cell], cell);
    std::sort(order.begin(), order.end());
    double left = accurate_sum(means);
    double held = 0.0;
    for (std::size_t at = 0; at < order.size(); ++at) {
        const auto [value, cell] = order[at];
        of_cell[cell] = static_cast<std::uint32_t>(tops.size());
        held += means[cell];
        const bool is_full = size() + 1 < most && held >= left / as_double(most - size());
        if (at + 1 < order.size() && (order[at + 1].first == value || !is_full)) continue;
        tops.push_back(value);
        left -= std::exchange(held, 0.0);
    }
}

Bins::Bins(std::span<const float> values, std::size_t most) : of_cell(values.size()) {
    std::vector<float> sample{*std::max_element(values.begin(), values.end())};
    for (std::size_t cell = 0; cell < values.size(); cell += 1 + values.size() / 4000)
        sample.push_back(values[cell]);
    std::sort(sample.begin(), sample.end());
    for (std::size_t bin = 0; bin < most; ++bin)
        tops.push_back(sample[bin * (sample.size() - 1) / (most - 1)]);
    tops.erase(std::unique(tops.begin(), tops.end()), tops.end());
    for (std::size_t cell = 0; cell < values.size(); ++cell)
        of_cell[cell] = static_cast<std::uint32_t>(
            std::ranges::lower_bound(tops, double{values[cell]}) - tops.begin());
}

std::vector<double> cumulative_residuals(const Bins& bins, std::span<const double> counts,
                                         std::span<const double> means, double scale) {
    std::vector<double> sums =
        bins.sums([&](std::size_t cell) { return counts[cell] - scale * means[cell]; });
    std::partial_sum(sums.begin(), sums.end(), sums.begin());
    std::transform(sums.begin(), sums.end(), sums.begin(), without_noise);
    return sums;
}

std::vector<double> residual_quantiles(std::span<const double> counts,
                                       std::span<const double> means, double k) {
    constexpr int steps = 25;
    std::vector<double> residuals(counts.size());
    for (std::size_t cell = 0; cell < counts.size(); ++cell) {
        const double variance = means[cell] * (1.0 + k * means[cell]);
        residuals[cell] = (counts[cell] - means[cell]) / std::sqrt(std::max(variance, 1e-100));
    }
    std::sort(residuals.begin(), residuals.end());
    const double cells = as_double(counts.size());
    const double widest = student_quantile(1.0 - 0.5 / std::max(cells, 2.0), infinity);
    std::vector<double> quantiles;
    std::size_t last = counts.size();
    for (int step = -steps; step <= steps; ++step) {
        const auto rank = static_cast<std::size_t>(cells * normal_tail(-widest * step / steps));
        if (rank != std::exchange(last, rank)) quantiles.push_back(without_noise(residuals[rank]));
    }
    return quantiles;
}

}  // namespace lnet
