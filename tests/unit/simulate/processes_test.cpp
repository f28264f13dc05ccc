#include "base/error.hpp"
#include "methods/kfunc/k_function.hpp"
#include "montecarlo/replicates.hpp"
#include "simulate/clusters.hpp"
#include "simulate/inhibition.hpp"
#include "simulate/networks.hpp"
#include "support/brute_force.hpp"
#include "support/checks.hpp"
#include "support/networks.hpp"

using namespace lnet;
using namespace lnet::test;

TEST_CASE("clusters on a ring have the K functions of theory") {
    const Network ring = make_ring(20000.0);
    const Sampler uniform(ring);
    for (const ClusterShape shape : {ClusterShape::matern, ClusterShape::thomas}) {
        const double k =
            run_replicates({.count = 100}, 2, [&](Rng& rng) {
                return k_function(
                    ring, draw_clusters(ring, uniform, {shape, 400.0, 4.0, 20.0}, rng).events,
                    {.r_max = 20.0, .steps = 1});
            }).mean()[1];
        // K(r) is r, and the chance that two siblings are within r over twice the parents'
        // intensity.
        const double close = shape == ClusterShape::matern ? 0.75 : std::erf(0.5);
        CHECK(k == near(20.0 + close / (2.0 * 0.02), 0.02));
    }
}

TEST_CASE("wandering keeps events uniform, through junctions, loops and dead ends") {
    const Network network({{0, 0}, {1, 0}, {2, 0}}, {{0, 1, 1.0}, {1, 1, 3.0}, {1, 2, 6.0}});
    const Sampler uniform(network);
    Rng rng(1);
    std::vector<double> counts(3, 0.0);
    for (int trial = 0; trial < 50000; ++trial)
        ++counts[random_walk(network, uniform.draw(rng), 4.3, rng).edge];
    CHECK(std::abs(binomial_z(counts[0], 50000, 0.1)) < 3.0);
    CHECK(std::abs(binomial_z(counts[1], 50000, 0.3)) < 3.0);
}

TEST_CASE("Matérn's thinnings keep the shares of theory") {
    const Network ring = make_ring(50000.0);
    Rng rng(1);
    const std::vector<Location> proposals = Sampler(ring).draw(50000, rng);
    CHECK(as_double(thin_matern_1(ring, proposals, 0.5).size()) ==
          near(50000 * std::exp(-1.0), 0.02));
    CHECK(as_double(thin_matern_2(ring, proposals, 0.5).size()) ==
          near(50000 * (1.0 - std::exp(-1.0)), 0.02));
}

TEST_CASE("inhibited events keep their distance, or it is said that they do not fit") {
    for (std::uint64_t seed = 0; seed < 50; ++seed) {
        const Network network = awkward_pattern(seed).network;
        const BruteForce brute(network);
        Rng rng(seed);
        const auto count = static_cast<std::size_t>(network.total_length() / 2.0);
        const std::vector<Location> events =
            draw_inhibited(network, Sampler(network), count, 0.7, rng);
        CHECK(events.size() == count);
        for (std::size_t a = 0; a < count; ++a) {
            for (std::size_t b = 0; b < a; ++b) CHECK(brute.distance(events[a], events[b]) > 0.7);
        }
        CHECK_REFUSED(draw_inhibited(network, Sampler(network), 500, 0.7, rng), DataError,
                      "room for only");
    }
}

TEST_CASE("made-up networks have the size asked for, in one piece") {
    Rng rng(1);
    CHECK(grid_network(8, 10.0).total_length() == 1120.0);
    for (const std::size_t edges : {1U, 2U, 7U, 500U}) {
        const Network tree = random_tree(edges, 10.0, rng);
        CHECK(tree.vertex_count() == edges + 1);
        CHECK(find_components(tree).size() == 1);
        const Network city = synthetic_city(edges, 60.0, rng).network;
        CHECK(city.edge_count() == edges);
        CHECK(find_components(city).size() == 1);
    }
}
