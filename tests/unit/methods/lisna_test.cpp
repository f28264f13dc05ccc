#include <numeric>

#include "base/error.hpp"
#include "methods/lisna/edge_sets.hpp"
#include "methods/lisna/intensity.hpp"
#include "methods/lisna/local.hpp"
#include "montecarlo/adjust.hpp"
#include "montecarlo/replicates.hpp"
#include "simulate/sampler.hpp"
#include "support/checks.hpp"
#include "support/networks.hpp"
#include "support/shared.hpp"

using namespace lnet;
using namespace lnet::test;

namespace {

Weights weights_of(const Links& adjacent, std::size_t order, WeightStyle style,
                   bool cumulative = false) {
    std::vector<std::uint32_t> rows(adjacent.size());
    std::iota(rows.begin(), rows.end(), 0U);
    return {links_by_order(adjacent, rows, order, cumulative).back(), style};
}

void check_global(const Reference& reference, const std::string& path, const Links& adjacent,
                  const std::vector<double>& values) {
    const Weights weights =
        weights_of(adjacent, static_cast<std::size_t>(reference.number(path + "lag")),
                   reference.text(path + "style") == "B" ? WeightStyle::binary : WeightStyle::row);
    const Association found = association(weights, values);
    const GlobalMoments moments = global_moments(weights, PowerSums(values));
    for (const std::pair<const char*, double>& pair :
         {std::pair("moran_randomisation/statistic", found.moran),
          {"geary_randomisation/statistic", found.geary},
          {"getis_ord/statistic", found.getis},
          {"moran_randomisation/expectation", moments.expected.moran},
          {"getis_ord/expectation", moments.expected.getis},
          {"moran_randomisation/variance", moments.variance.moran},
          {"geary_randomisation/variance", moments.variance.geary},
          {"getis_ord/variance", moments.variance.getis},
          {"moran_normality/variance", moments.normal_variance.moran},
          {"geary_normality/variance", moments.normal_variance.geary}}) {
        CAPTURE(path + pair.first);
        CHECK(pair.second == near(reference.number(path + pair.first), 1e-9));
    }
}

void check_local(const Table& table, const Links& adjacent, const std::vector<double>& values) {
    for (const std::string style : {"B_", "W_"}) {
        if (!table.has(style + "Ii")) continue;
        const LocalAssociation local = local_association(
            weights_of(adjacent, 1, style == "B_" ? WeightStyle::binary : WeightStyle::row),
            values);
        for (const auto& column : {std::pair("Ii", &local.moran),
                                   {"Ci", &local.geary},
                                   {"Gi_z", &local.getis},
                                   {"Gistar_z", &local.getis_star},
                                   {"E_cond", &local.expected},
                                   {"Var_cond", &local.variance},
                                   {"E_total", &local.total_expected},
                                   {"Var_total", &local.total_variance}}) {
            std::vector<double> expected = table[style + column.first].numbers();
            for (std::size_t place = 0; place < values.size(); ++place) {
                if (adjacent[place].empty()) expected[place] = missing;
            }
            CAPTURE(style + column.first);
            CHECK(gap(*column.second, expected) < 1e-9);
        }
    }
}

/// 0 -> 1 -> 2 -> 3 are one-way, the last drawn backwards; 1 - 4 - 3 are two-way.
struct Mixed {
    Network network{std::vector<Point>(5),
                    {{0, 1, 10.0}, {1, 2, 20.0}, {3, 2, 40.0}, {1, 4, 5.0}, {4, 3, 25.0}}};
    std::vector<Direction> directions{Direction::forward, Direction::forward, Direction::backward,
                                      Direction::both, Direction::both};
    std::vector<Location> events{{0, 1.0}, {0, 2.0}, {1, 3.0}, {2, 4.0},
                                 {2, 5.0}, {2, 6.0}, {3, 1.0}};
};

}  // namespace

TEST_CASE("the statistics and their moments equal spdep's") {
    if (!have_shared()) return;
    for (const std::string name : {"chicago", "geodanet", "montreal"}) {
        CAPTURE(name);
        const Table edges = shared_csv("reference/" + name + "/edges.csv");
        const Table nodes = shared_csv("reference/" + name + "/nodes.csv");
        std::vector<Edge> links;
        for (std::size_t row = 0; row < edges.rows(); ++row) {
            links.push_back({static_cast<VertexId>(edges["from"].numbers()[row]),
                             static_cast<VertexId>(edges["to"].numbers()[row]),
                             edges["length"].numbers()[row]});
        }
        const Network network(std::vector<Point>(nodes.rows()), links);
        const Groups<EdgeId> incident =
            edges_at_vertices(network, std::vector(links.size(), Direction::both), EdgeKind::all);
        std::vector<double> at_nodes;
        for (VertexId vertex = 0; vertex < nodes.rows(); ++vertex)
            at_nodes.push_back(
                intensity_of(network, incident[vertex], edges["count"].numbers(), Averaging::mean));
        CHECK(gap(at_nodes, nodes["intensity"].numbers()) < 1e-9);

        const Reference reference(name, "autocorrelation");
        for (int entry = 0; entry < 8; ++entry) {
            check_global(reference, "edges/global/" + std::to_string(entry) + "/",
                         adjacent_edges(network), edges["intensity"].numbers());
            check_global(reference, "nodes/global/" + std::to_string(entry) + "/",
                         adjacent_vertices(network), at_nodes);
        }
        check_local(edges, adjacent_edges(network), edges["intensity"].numbers());
        check_local(nodes, adjacent_vertices(network), at_nodes);
    }
}

TEST_CASE("cumulative neighbours are all the partial ones") {
    const Links adjacent = adjacent_vertices(make_grid(7, 1.0));
    CHECK(weights_of(adjacent, 2, WeightStyle::binary).links[24].size() == 8);
    CHECK(weights_of(adjacent, 2, WeightStyle::binary, true).links[24].size() == 12);
}

TEST_CASE("directed intensities equal those worked out on a mixed network") {
    const Mixed mixed;
    const std::vector<double> counts = edge_counts(mixed.network, mixed.events);
    const auto at = [&](VertexId vertex, EdgeKind kind, Averaging averaging) {
        return intensity_of(mixed.network,
                            edges_at_vertices(mixed.network, mixed.directions, kind)[vertex],
                            counts, averaging);
    };
    CHECK(at(1, EdgeKind::incoming, Averaging::mean) == near(2.0 / 10, 1e-14));
    CHECK(at(2, EdgeKind::outgoing, Averaging::mean) == near(3.0 / 40, 1e-14));
    CHECK(at(1, EdgeKind::undirected, Averaging::mean) == near(1.0 / 5, 1e-14));
    CHECK(at(1, EdgeKind::directed, Averaging::mean) == near((0.2 + 0.05) / 2, 1e-14));
    CHECK(at(1, EdgeKind::all, Averaging::pooled) == near(4.0 / 35, 1e-14));
    CHECK(std::isnan(at(0, EdgeKind::incoming, Averaging::mean)));

    CHECK(fewest_hops(mixed.network, mixed.directions, 0, 3, Travel::legal) == EdgeSet{4, 3, 0});
    CHECK(fewest_hops(mixed.network, mixed.directions, 0, 3, Travel::one_way) == EdgeSet{2, 1, 0});
    CHECK(fewest_hops(mixed.network, mixed.directions, 2, 0, Travel::any) == EdgeSet{0, 1});
    CHECK_REFUSED(fewest_hops(mixed.network, mixed.directions, 2, 0, Travel::legal), DataError,
                  "no such path");
    CHECK(lineage(mixed.network, mixed.directions, 3, false) == EdgeSet{1, 0});
    CHECK(lineage(mixed.network, mixed.directions, 1, true) == EdgeSet{2});

    // A has 2 and 1 events in the two replicates, B has 3 and 1, and the one on edge 1 is in both.
    const std::vector<std::uint32_t> replicate{0, 1, 0, 0, 0, 1, 1};
    const SecondOrder pair =
        second_order(mixed.network, {0, 1}, {1, 2}, mixed.events, replicate, 2);
    CHECK(pair.intensity == near((2.0 * 3 - 1 + 1) / 2 / (30 * 60), 1e-14));
    CHECK(std::abs(pair.covariance - (pair.intensity - 1.5 / 30 * 2.0 / 60)) < 1e-16);
}

TEST_CASE("the K function in hops counts each pair once, and has its expectation under CSR") {
    const Network grid = make_grid(3, 10.0);
    const std::vector<Location> on_vertices{{0, 0.0}, {0, 10.0}, {5, 3.0}};
    CHECK(hop_curves(grid, on_vertices, 5).k.back() == near(grid.total_length(), 1e-12));
    const std::vector<double> mean = run_replicates({.count = 3000}, 3, [&](Rng& rng) {
                                         return hop_curves(grid, Sampler(grid).draw(30, rng), 2).k;
                                     }).mean();
    CHECK(gap(mean, hop_curves(grid, on_vertices, 2).expected) < 0.005);
}

TEST_CASE("shared draws give the p-values of drawing for each place in turn") {
    const Weights weights = weights_of(adjacent_vertices(make_grid(4, 1.0)), 1, WeightStyle::row);
    Rng rng(1);
    std::vector<double> values(16);
    for (double& value : values) value = as_double(rng.below(4));
    std::vector<std::vector<double>> rows(99, counting_from(0, 16));
    for (std::vector<double>& row : rows) rng.shuffle(row);
    const std::vector<double> found =
        permutation_p_values(weights, values, {rows.begin(), rows.end()});
    for (std::size_t place = 0; place < 16; ++place) {
        double observed = 0.0;
        for (const std::uint32_t other : weights.links[place]) observed += values[other];
        std::vector<double> sums;
        for (std::vector<double> row : rows) {
            std::erase(row, as_double(place));
            sums.push_back(0.0);
            for (std::size_t at = 0; at < weights.links[place].size(); ++at)
                sums.back() += values[static_cast<std::size_t>(row[at])];
        }
        CHECK(found[place] == near(std::min(1.0, 2.0 * std::min(upper_tail_p(observed, sums),
                                                                lower_tail_p(observed, sums))),
                                   1e-12));
    }
}

TEST_CASE("exact tails and their adjustment equal values worked by hand") {
    CHECK(count_p_value(3.0, 3.0, 0.1) == near(0.002, 1e-12));
    CHECK(count_p_value(0.0, 10.0, 0.5) == near(2.0 / 1024, 1e-12));
    CHECK(count_p_value(0.75, 1000.0, 1e-9) == 1.0);
    CHECK(gap(benjamini_hochberg(std::vector{0.04, 0.01, missing, 0.03, 1.0}),
              {0.16 / 3, 0.04, missing, 0.16 / 3, 1.0}) < 1e-14);
    CHECK(adjust_by_maximum(std::vector{5.0, 2.0}, {1.0, 2.0, 3.0}) == std::vector{0.25, 0.75});
}
