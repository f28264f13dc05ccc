#include "methods/voronoi/pearson.hpp"
#include "methods/voronoi/seeds.hpp"
#include "paths/tiling.hpp"
#include "simulate/networks.hpp"
#include "simulate/sampler.hpp"
#include "support/checks.hpp"
#include "support/networks.hpp"
#include "support/shared.hpp"

using namespace lnet;
using namespace lnet::test;

namespace {

std::vector<double> spread_tiles(const Network& network, std::size_t count) {
    return Tiling(network, spread_seeds(Shapes(network), Surface(network, 1.0), count)).lengths();
}

}  // namespace

TEST_CASE("tiles, counts and chi-squared equal the reference") {
    if (!have_shared()) return;
    for (const std::string& name : small_data_sets) {
        CAPTURE(name);
        const DataSet data(name);
        const Reference reference(name, "voronoi");
        const Tiling tiling(data.network, reference.locations("seeds", data.network));
        const CountTest test = test_counts(tiling.counts(data.events), tiling.lengths());
        CHECK(gap(tiling.lengths(), reference.numbers("tile_lengths/exact")) < 1e-9);
        CHECK(test.observed == reference.numbers("counts/exact"));
        CHECK(test.chi2 == near(reference.number("test/exact/statistic"), 1e-9));
        CHECK(test.p_value() == near(reference.number("test/exact/p_upper"), 1e-9));
    }
}

TEST_CASE("spread seeds give tiles of like length, however the streets are drawn") {
    CHECK(gap(spread_tiles(make_line(70.0), 7), std::vector(7, 10.0)) < 1e-5);
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
        Rng rng(seed);
        const Pattern city{synthetic_city(600, 60.0, rng).network, {}};
        const std::vector<double> lengths = spread_tiles(city.network, 5 + seed);
        CHECK(*std::max_element(lengths.begin(), lengths.end()) <
              2.0 * *std::min_element(lengths.begin(), lengths.end()));
        CHECK(gap(spread_tiles(redrawn(city, seed).network, 5 + seed), lengths) < 1e-9);
    }
}

TEST_CASE("the chi-squared test rejects one random pattern in twenty, drawn either way") {
    const Network grid = make_grid(6, 100.0);
    const Tiling tiling(grid, spread_seeds(Shapes(grid), Surface(grid, 1.0), 8));
    const std::vector<double> lengths = tiling.lengths();
    const Sampler uniform(grid);
    Rng rng(1);
    double by_events = 0.0;
    double by_counts = 0.0;
    for (int run = 0; run < 4000; ++run) {
        by_events +=
            test_counts(tiling.counts(uniform.draw(160, rng)), lengths).p_value() <= 0.05 ? 1 : 0;
        by_counts += test_counts(multinomial(160, lengths, rng), lengths).p_value() <= 0.05 ? 1 : 0;
    }
    CHECK(std::abs(binomial_z(by_events, 4000, 0.05)) < 3.0);
    CHECK(std::abs(binomial_z(by_counts, 4000, 0.05)) < 3.0);
}

TEST_CASE(
    "a tile that expects nothing costs no degree of freedom, and refutes the null if it has an "
    "event") {
    const std::vector<double> sizes{1.0, 1.0, 0.0};
    CHECK(test_counts({6, 2, 0}, sizes).df == 1.0);
    CHECK(test_counts({6, 2, 0}, sizes).chi2 == 2.0);
    CHECK(test_counts({4, 4, 1}, sizes).p_value() == 0.0);
}
