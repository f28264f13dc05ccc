#include "methods/fit/cell_fit.hpp"

#include <algorithm>
#include <boost/random/gamma_distribution.hpp>
#include <numeric>

#include "base/distributions.hpp"
#include "base/numbers.hpp"

namespace lnet {
namespace {

double dot(std::span<const double> a, std::span<const double> b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// What a fit makes zero is then zero in every simulation too, and ranks as a tie.
double without_noise(double value) { return std::round(value * 1e5) / 1e5 + 0.0; }

}  // namespace

CellFit::CellFit(const Design& design, std::span<const double> node_means,
                 std::span<const std::uint32_t> cell_of_node, std::size_t cells,
                 std::vector<double> plain_covariance, double k)
    : columns(design.columns()),
      terms(cells * columns, 0.0),
      means(cells, 0.0),
      covariance(std::move(plain_covariance)),
      overdispersion(k) {
    for (std::size_t node = 0; node < node_means.size(); ++node)
        means[cell_of_node[node]] += node_means[node];
    for (std::size_t node = 0; node < node_means.size(); ++node) {
        const std::size_t cell = cell_of_node[node];
        for (std::size_t column = 0; column < columns && means[cell] > 0.0; ++column)
            terms[cell * columns + column] +=
                node_means[node] / means[cell] * design.at(node, column);
    }
}

Design CellFit::design() const {
    Design result{std::vector<std::string>(columns), {}, std::vector(size(), 0.0), {}};
    for (std::size_t column = 0; column < columns; ++column) {
        for (std::size_t cell = 0; cell < size(); ++cell)
            result.values.push_back(row(cell)[column]);
    }
    return result;
}

std::vector<double> CellFit::draw(Rng& rng) const {
    std::vector<double> counts(size(), 0.0);
    const bool is_mixed = overdispersion > 0.0;
    boost::random::gamma_distribution<double> gamma(is_mixed ? 1.0 / overdispersion : 1.0);
    for (std::size_t cell = 0; cell < size(); ++cell) {
        const double mean = means[cell] * (is_mixed ? overdispersion * gamma(rng) : 1.0);
        if (mean > 0.0) counts[cell] = as_double(rng.poisson(mean));
    }
    return counts;
}

std::vector<double> CellFit::step_for(std::span<const double> score) const {
    std::vector<double> step(columns);
    for (std::size_t column = 0; column < columns; ++column)
        step[column] = dot(score, std::span(covariance).subspan(column * columns, columns));
    return step;
}

std::vector<double> CellFit::step(std::span<const double> counts) const {
    std::vector<double> score(columns, 0.0);
    for (std::size_t cell = 0; cell < size(); ++cell) {
        const double residual = (counts[cell] - means[cell]) / spread(cell);
        for (std::size_t column = 0; column < columns; ++column)
            score[column] += residual * terms[cell * columns + column];
    }
    return step_for(score);
}

std::vector<double> CellFit::moved(std::span<const double> step) const {
    std::vector<double> result(size());
    for (std::size_t cell = 0; cell < size(); ++cell)
        result[cell] = means[cell] * std::max(0.05, 1.0 + dot(row(cell), step));
    return result;
}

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

std::vector<double> cumulative_residuals(const Bins& bins, std::span<const double> counts,
                                         std::span<const double> means) {
    std::vector<double> sums =
        bins.sums([&](std::size_t cell) { return counts[cell] - means[cell]; });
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

Influence influence_of(const CellFit& fit, std::size_t cell, double count) {
    Influence influence{0.0, fit.step_for(fit.row(cell))};
    const double reach = dot(fit.row(cell), influence.shift);
    const double rest = 1.0 - reach * fit.means[cell] / fit.spread(cell);
    // A cell that alone decides a coefficient is fitted exactly, and has no residual to weigh.
    const double pull = rest > 1e-6 ? (count - fit.means[cell]) / fit.spread(cell) / rest : 0.0;
    influence.distance = pull * pull * reach / as_double(fit.columns);
    for (double& shift : influence.shift) shift *= -pull;
    return influence;
}

}  // namespace lnet
