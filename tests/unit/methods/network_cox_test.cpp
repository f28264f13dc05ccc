#include "methods/fit/network_cox.hpp"

#include <numeric>

#include "network/lixels.hpp"
#include "regression/negative_binomial.hpp"
#include "support/checks.hpp"
#include "support/networks.hpp"

namespace lnet::test {
namespace {

using DenseRows = std::vector<std::vector<double>>;

/// Of the field at a network's vertices, by Gauss-Jordan elimination of its precision.
DenseRows dense_covariance(const Network& network, const WhittleMatern& field) {
    const WhittleMatern::Entries entries = field.precision(network);
    const std::size_t n = network.vertex_count();
    DenseRows rows(n, std::vector(n, 0.0));
    for (std::size_t at = 0; at < n; ++at) rows[at][at] = entries.diagonal[at];
    for (EdgeId id = 0; id < network.edge_count(); ++id) {
        rows[network.edge(id).from][network.edge(id).to] += entries.by_edge[id];
        rows[network.edge(id).to][network.edge(id).from] += entries.by_edge[id];
    }
    for (std::size_t pivot = 0; pivot < n; ++pivot) {
        const double scale = std::exchange(rows[pivot][pivot], 1.0);
        for (double& value : rows[pivot]) value /= scale;
        for (std::size_t row = 0; row < n; ++row) {
            if (row == pivot) continue;
            const double factor = std::exchange(rows[row][pivot], 0.0);
            for (std::size_t at = 0; at < n; ++at) rows[row][at] -= factor * rows[pivot][at];
        }
    }
    return rows;
}

DenseRows dense_root(DenseRows rows) {
    for (std::size_t row = 0; row < rows.size(); ++row) {
        rows[row].resize(row + 1);
        for (std::size_t column = 0; column <= row; ++column) {
            double& value = rows[row][column];
            for (std::size_t at = 0; at < column; ++at) value -= rows[row][at] * rows[column][at];
            value = column == row ? std::sqrt(value) : value / rows[column][column];
        }
    }
    return rows;
}

/// A triangle with a tail, and a loop at the tail's end; and a road by itself.
Network kite() {
    return {std::vector<Point>{{0, 0}, {60, 0}, {0, 80}, {-50, 0}, {0, 200}, {40, 200}},
            {{0, 1, 60}, {1, 2, 100}, {2, 0, 80}, {0, 3, 50}, {3, 3, 70}, {4, 5, 40}}};
}

/// An intercept and, if it is given, one covariate.
struct CountedCells {
    CountedCells(const Cells& of, std::vector<double> its_counts, const std::vector<double>& z = {})
        : cells(of), counts(std::move(its_counts)) {
        Design& design = basis.design;
        design = {
            {"(Intercept)"}, std::vector(cells.size(), 1.0), std::vector(cells.size(), 0.0), {}};
        if (!z.empty()) design.names.emplace_back("z");
        design.values.insert(design.values.end(), z.begin(), z.end());
        for (std::size_t cell = 0; cell < cells.size(); ++cell)
            design.weights.push_back(cells.extent(cell));
        for (const double weight : design.weights)
            baseline.push_back(weight * accurate_sum(counts) / accurate_sum(design.weights));
    }
    [[nodiscard]] NetworkCoxModel model() const { return {cells, basis, counts, baseline}; }

    const Cells& cells;
    std::vector<double> counts, baseline;
    Basis basis;
};

TEST_CASE("the Whittle-Matérn precision gives the known covariances") {
    const WhittleMatern field{30.0, 1.7};
    const Network line = make_line(100.0), ring = make_ring(100.0);
    const std::vector<Stretch> pieces{{0, 0, 1}, {0, 1, 30}, {0, 30, 44}, {0, 44, 100}};
    const DenseRows on_line = dense_covariance(Cells(line, pieces, false).graph(), field);
    const DenseRows on_ring = dense_covariance(Cells(ring, pieces, false).graph(), field);
    for (std::size_t a = 0; a < pieces.size(); ++a) {
        for (std::size_t b = 0; b < pieces.size(); ++b) {
            const double apart = std::abs(pieces[a].middle().offset - pieces[b].middle().offset);
            CHECK(on_line[a][b] == near(1.7 * std::exp(-apart / 30.0), 1e-11));
            CHECK(on_ring[a][b] ==
                  near(1.7 * std::cosh((apart - 50.0) / 30.0) / std::sinh(50.0 / 30.0), 1e-11));
        }
    }
    CHECK(dense_covariance(ring, field)[0][0] == near(1.7 / std::tanh(50.0 / 30.0), 1e-12));
    const Network star = make_star(5, 20.0);
    CHECK(WhittleMaternSampler(star, field).variance_at({0, 0.0}) == near(1.7 * 2.0 / 5.0, 1e-12));
}

TEST_CASE("simulated Whittle-Matérn fields have that covariance") {
    const WhittleMatern field{50.0, 2.0};
    const Network network = kite();
    const Cells cells(network, cut_lixels(network, 35.0), false);
    const std::vector<Location> places = midpoints(cells.lixels());
    const DenseRows covariance = dense_covariance(cells.graph(), field);
    const WhittleMaternSampler sampler(network, field);
    DenseRows sums(places.size(), std::vector(places.size(), 0.0));
    Rng rng(1);
    for (int draw = 0; draw < 20'000; ++draw) {
        const std::vector<double> values = sampler.draw(places, rng);
        for (std::size_t a = 0; a < places.size(); ++a) {
            for (std::size_t b = 0; b <= a; ++b) sums[a][b] += values[a] * values[b] / 20'000.0;
        }
    }
    for (std::size_t a = 0; a < places.size(); ++a) {
        CHECK(sampler.variance_at(places[a]) == near(covariance[a][a], 1e-11));
        for (std::size_t b = 0; b <= a; ++b) CHECK(std::abs(sums[a][b] - covariance[a][b]) < 0.07);
    }
}

TEST_CASE("the network Cox posterior is that of a dense integration") {
    const Network network = kite();
    const Cells cells(network, cut_lixels(network, 35.0), true);
    const CountedCells data(cells, {0, 1, 3, 2, 0, 0, 0, 1, 0, 0, 4, 1, 0, 0, 1, 0});
    REQUIRE(data.counts.size() == cells.size());
    const NetworkCoxParameters given{{std::log(60.0), std::log(1.5), std::log(0.3), std::log(0.6)}};
    const NetworkCoxPosterior found = network_cox_posterior(data.model(), given, cells.lixels());
    const NetworkCoxPosterior::Rate edge =
        network_cox_posterior(data.model(), given, std::array{Stretch{1, 0, 100}}).rates[0];

    // Importance sampling: the field from its prior, and the intercept from a normal about
    // the value that would give the observed total.
    const DenseRows root = dense_root(dense_covariance(cells.graph(), given.field()));
    constexpr double draws = 150'000;
    Rng rng(2);
    double total = 0.0;
    DenseRows sums(cells.size() + 1, std::vector(3, 0.0));  // the last is of the whole edge
    std::vector<double> normals(root.size()), logs(sums.size());
    for (int draw = 0; draw < static_cast<int>(draws); ++draw) {
        for (double& value : normals) value = rng.normal();
        double unscaled = 0.0;
        for (std::size_t cell = 0; cell < cells.size(); ++cell) {
            const std::vector<double>& row = root[cells.vertex_in_graph(cell)];
            logs[cell] = std::inner_product(row.begin(), row.end(), normals.begin(), 0.0);
            unscaled += cells.extent(cell) * std::exp(logs[cell]);
        }
        const double step = rng.normal();
        double log_weight = step * step / 2.0 + std::log(0.5);
        for (std::size_t cell = 0; cell < cells.size(); ++cell) {
            logs[cell] += std::log(13.0 / unscaled) + 0.5 * step;
            const double mean = cells.extent(cell) * std::exp(logs[cell]);
            const double excess = cell < cells.lixels().size() ? 0.3 : 0.6;
            log_weight += shared_count_kernel(data.counts[cell], mean, excess / mean) -
                          std::lgamma(data.counts[cell] + 1.0);
        }
        logs.back() = std::log((std::exp(logs[2]) + std::exp(logs[3]) + std::exp(logs[4])) / 3.0);
        const double weight = std::exp(log_weight);
        total += weight;
        for (std::size_t at = 0; at < sums.size(); ++at) {
            sums[at][0] += weight * logs[at];
            sums[at][1] += weight * logs[at] * logs[at];
            sums[at][2] += weight * std::exp(logs[at]);
        }
    }
    CHECK(std::abs(found.fit.log_likelihood - std::log(total / draws)) < 0.05);
    for (std::size_t at = 0; at < sums.size(); ++at) {
        const NetworkCoxPosterior::Rate& rate = at < cells.size() ? found.rates[at] : edge;
        const double mean = sums[at][0] / total;
        CHECK(std::abs(rate.log - mean) < 0.05);
        CHECK(rate.error == near(std::sqrt(sums[at][1] / total - mean * mean), 0.05));
        CHECK(rate.mean == near(sums[at][2] / total, 0.05));
    }
}

TEST_CASE("the network Cox fit recovers its parameters, at the top of its likelihood") {
    const Network network = make_grid(20, 100.0);
    const Cells cells(network, cut_lixels(network, 25.0), true);
    const std::array truth{150.0, 1.5, 0.5, 2.0};
    std::vector<Location> places;
    for (std::size_t cell = 0; cell < cells.size(); ++cell) places.push_back(cells.middle(cell));
    std::vector<Location> ordered = places;
    std::sort(ordered.begin(), ordered.end());
    Rng rng(3);
    const std::vector<double> field =
        WhittleMaternSampler(network, {truth[0], truth[1]}).draw(ordered, rng);
    std::vector<double> counts, is_junction;
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
        const bool is_mass = cell >= cells.lixels().size();
        const auto at = std::lower_bound(ordered.begin(), ordered.end(), places[cell]);
        const double mean =
            (is_mass ? 4.0 : 0.5) * std::exp(field[static_cast<std::size_t>(at - ordered.begin())]);
        // A Poisson number of stacks. A logarithmic size is geometric, with a random ratio.
        const double excess = truth[is_mass ? 3 : 2];
        counts.push_back(0.0);
        for (auto left = rng.poisson(mean * std::log1p(excess) / excess); left > 0; --left) {
            const double ratio = 1.0 - std::pow(1.0 + excess, -rng.uniform());
            counts.back() += 1.0 + std::floor(std::log1p(-rng.uniform()) / std::log(ratio));
        }
        is_junction.push_back(as_double(is_mass));
    }
    const CountedCells data(cells, counts, is_junction);
    const NetworkCoxParameters usual = usual_parameters(data.model());
    const NetworkCoxParameters best = best_parameters(data.model(), usual);
    const NetworkCoxPosterior found = network_cox_posterior(data.model(), best, {});
    CHECK(std::abs(found.fit.coefficients[1] - std::log(4.0 / 0.02)) <
          3.0 * std::sqrt(found.fit.covariance[3]));
    CHECK(accurate_sum(found.means) == near(accurate_sum(counts), 0.003));
    for (std::size_t name = 0; name < truth.size(); ++name) {
        CHECK(found.errors[name] < 0.35);
        CHECK(std::abs(best.logs[name] - std::log(truth[name])) < 3.0 * found.errors[name]);
        for (const double side : {-0.5, 0.5}) {
            NetworkCoxParameters moved = best;
            moved.logs[name] += side * found.errors[name];
            CHECK(network_cox_posterior(data.model(), moved, {}).fit.log_likelihood <
                  found.fit.log_likelihood);
        }
    }
}

}  // namespace
}  // namespace lnet::test
