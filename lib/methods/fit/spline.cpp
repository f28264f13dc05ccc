#include "methods/fit/spline.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/rng.hpp"

namespace lnet {

Spline::Spline(std::vector<double> values, std::size_t knots) {
    std::sort(values.begin(), values.end());
    origin_ = values.front();
    range_ = values.back() - origin_;
    // Merges values that differ only by rounding.
    values.erase(std::unique(values.begin(), values.end(),
                             [&](double a, double b) { return b - a <= 1e-9 * range_; }),
                 values.end());
    knots_.resize(std::min(knots, values.size()));
    if (knots_.size() < 3) return;
    for (std::size_t knot = 0; knot < knots_.size(); ++knot) {
        const double rank = as_double(knot * (values.size() - 1)) / as_double(knots_.size() - 1);
        const auto low = std::min(static_cast<std::size_t>(rank), values.size() - 2);
        knots_[knot] =
            (std::lerp(values[low], values[low + 1], rank - as_double(low)) - origin_) / range_;
    }
    for (std::size_t knot = 1; knot + 1 < knots_.size(); ++knot) {
        below_.push_back(knot == 1 ? 0.0
                                   : (knots_[knot] - knots_[knot - 1]) / 6.0 / diagonal_.back());
        diagonal_.push_back(
            std::sqrt((knots_[knot + 1] - knots_[knot - 1]) / 3.0 - below_.back() * below_.back()));
    }
}

std::vector<double> Spline::at(double value) const {
    const double x = (value - origin_) / range_;
    std::vector<double> row;
    row.reserve(columns());
    row.push_back(x);
    for (std::size_t knot = 1; knot < columns(); ++knot) {
        // The function whose second derivative is the hat on this knot.
        const double left = knots_[knot - 1];
        const double peak = knots_[knot];
        const double right = knots_[knot + 1];
        const double rise = std::max(0.0, x - left);
        const double fall = std::max(0.0, right - x);
        const double bent = x <= peak ? rise * rise * rise / (6.0 * (peak - left))
                                      : (right - left) / 2.0 * (x - (left + peak + right) / 3.0) +
                                            fall * fall * fall / (6.0 * (right - peak));
        row.push_back((bent - below_[knot - 1] * row.back()) / diagonal_[knot - 1]);
    }
    return row;
}

double bending_p_value(std::span<const double> information, std::span<const double> scores) {
    constexpr int draws = 9999, variances = 60;
    const std::size_t size = information.size();
    const double most = *std::max_element(information.begin(), information.end());
    if (!(most > 0.0)) return missing;
    // For each variance of the coefficients: each square's share of the ratio, and then the rest.
    std::vector<double> shares, costs;
    for (int step = 0; step < variances; ++step) {
        double& cost = costs.emplace_back(0.0);
        for (const double own : information) {
            const double signal = 0.01 * std::exp(0.4 * step) * std::max(0.0, own) / most;
            shares.push_back(signal / (1.0 + signal));
            cost += std::log1p(signal);
        }
    }
    std::vector<double> squares(size);
    const auto ratio = [&] {
        double best = 0.0;
        for (std::size_t step = 0; step < costs.size(); ++step) {
            double sum = -costs[step];
            for (std::size_t at = 0; at < size; ++at) sum += shares[step * size + at] * squares[at];
            best = std::max(best, sum);
        }
        return best;
    };
    for (std::size_t at = 0; at < size; ++at)
        squares[at] =
            information[at] > 1e-12 * most ? scores[at] * scores[at] / information[at] : 0.0;
    const double observed = ratio();
    Rng rng(1, Purpose::design);
    double as_large = 1.0;
    for (int draw = 0; draw < draws; ++draw) {
        for (double& square : squares) square = std::pow(rng.normal(), 2);
        as_large += as_double(ratio() >= observed);
    }
    return as_large / (draws + 1.0);
}

}  // namespace lnet
