#include "dispersion.hpp"

#include <array>
#include <numeric>

#include "base/distributions.hpp"
#include "regression/clustered.hpp"

namespace lnet::rho {
namespace {

struct EdgeShare {
    double weight = 0.0, count = 0.0;
    double value = 0.0, rank = 0.0;  ///< the covariate's means, as it is and as a share of the null
};

/// Each edge's fitted count, if the rate is linear within each decile of the covariate.
std::vector<double> fitted_counts(std::span<const EdgeShare> edges) {
    struct RegressionSums {
        double weight = 0.0, count = 0.0, value = 0.0, squares = 0.0, products = 0.0;
    };
    std::array<RegressionSums, 10> deciles{};
    const auto sums_of = [&](const EdgeShare& edge) -> RegressionSums& {
        return deciles.at(std::min<std::size_t>(9, static_cast<std::size_t>(edge.rank * 10.0)));
    };
    for (const EdgeShare& edge : edges) {
        if (edge.weight == 0.0) continue;
        RegressionSums& sums = sums_of(edge);
        sums.count += edge.count;
        sums.weight += edge.weight;
        sums.value += (edge.value - sums.value) * edge.weight / sums.weight;
    }
    for (const EdgeShare& edge : edges) {
        RegressionSums& sums = sums_of(edge);
        sums.squares += edge.weight * std::pow(edge.value - sums.value, 2);
        sums.products += edge.count * (edge.value - sums.value);
    }
    std::vector<double> counts;
    counts.reserve(edges.size());
    for (const EdgeShare& edge : edges) {
        const RegressionSums& sums = sums_of(edge);
        const bool varies = sums.squares > 1e-24 * sums.weight * sums.value * sums.value;
        const double slope = varies ? sums.products / sums.squares : 0.0;
        const double rate = sums.count / sums.weight + slope * (edge.value - sums.value);
        counts.push_back(rate > 0.0 && edge.weight > 0.0 ? edge.weight * rate : 0.0);
    }
    return counts;
}

}  // namespace

double design_effect(const Document& document, const CovariateBands& bands, const Spread& spread,
                     std::span<const Location> events) {
    constexpr std::uint32_t side = 7;
    const Network& network = document.network();
    if (network.edge_count() < std::size_t{2} * side * side) return 1.0;
    std::vector<EdgeShare> edges(network.edge_count());
    for (std::size_t at = 0; at < bands.edges.size(); ++at) {
        const Interval& band = bands.intervals[at];
        if (band.weight <= 0.0) continue;
        const double value = std::midpoint(band.low, band.high);
        const auto [below, up_to] = spread.shares(value);
        EdgeShare& edge = edges[bands.edges[at]];
        edge.weight += band.weight;
        edge.value += (value - edge.value) * (band.weight / edge.weight);
        edge.rank += (std::midpoint(below, up_to) - edge.rank) * (band.weight / edge.weight);
    }
    double mean_rank = 0.0;
    for (const Location event : events) {
        edges[event.edge].count += 1.0;
        mean_rank += edges[event.edge].rank / as_double(events.size());
    }
    const std::vector<double> expected = fitted_counts(edges);
    if (!(accurate_sum(expected) > 0.0)) return 1.0;
    std::vector<Point> middles;
    middles.reserve(edges.size());
    for (EdgeId edge = 0; edge < edges.size(); ++edge)
        middles.push_back(document.shapes().point_at({edge, network.edge(edge).length / 2.0}));
    const std::vector<std::uint32_t> block = equal_blocks(middles, expected, side);
    std::vector<double> scores(std::size_t{side} * side, 0.0);
    double independent = 0.0;
    for (EdgeId edge = 0; edge < edges.size(); ++edge) {
        const double lead = edges[edge].rank - mean_rank;
        scores[block[edge]] += lead * (edges[edge].count - expected[edge]);
        independent += lead * lead * expected[edge];
    }
    if (!(independent > 1e-9)) return 1.0;
    // The fitted rates can take up one degree of freedom for each strip of blocks.
    double effect = 0.0;
    for (const double score : scores) effect += score * score / independent * side / (side - 1);
    // The blocks' variances differ, which leaves about half their degrees of freedom.
    const double degrees = as_double(scores.size()) / 2.0;
    return chi_squared_tail(effect * degrees, degrees) < 0.05 ? effect : 1.0;
}

}  // namespace lnet::rho
