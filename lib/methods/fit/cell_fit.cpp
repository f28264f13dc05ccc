#include "methods/fit/cell_fit.hpp"

#include <algorithm>
#include <boost/random/gamma_distribution.hpp>
#include <numeric>

#include "base/numbers.hpp"

namespace lnet {
namespace {

double dot(std::span<const double> a, std::span<const double> b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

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

Influence influence_of(const CellFit& fit, std::size_t cell, double count) {
    Influence influence{0.0, fit.step_for(fit.row(cell))};
    const double variance = dot(fit.row(cell), influence.shift);
    const double rest = 1.0 - variance * fit.means[cell] / fit.spread(cell);
    // A cell that alone decides a coefficient is fitted exactly, and has no residual to weigh.
    const double deleted_residual =
        rest > 1e-6 ? (count - fit.means[cell]) / fit.spread(cell) / rest : 0.0;
    influence.distance = deleted_residual * deleted_residual * variance / as_double(fit.columns);
    for (double& shift : influence.shift) shift *= -deleted_residual;
    return influence;
}

}  // namespace lnet
