#include "simulate/sampler.hpp"

#include "network/lixels.hpp"
#include "network/sites.hpp"
#include "support/checks.hpp"
#include "support/networks.hpp"

using namespace lnet;
using namespace lnet::test;

TEST_CASE("events are drawn in proportion to a surface") {
    const Network star = make_star(3, 10.0);
    const Sampler sampler(Surface(star, whole_edges(star), {1.0, 0.0, 3.0}));
    Rng rng(1);
    std::vector<double> counts(3, 0.0);
    double first_fifth = 0.0;
    for (const Location event : sampler.draw(40000, rng)) {
        ++counts[event.edge];
        first_fifth += event.offset < 2.0 ? 1 : 0;
    }
    CHECK(counts[1] == 0.0);
    CHECK(std::abs(binomial_z(counts[0], 40000, 0.25)) < 3.0);
    CHECK(std::abs(binomial_z(first_fifth, 40000, 0.2)) < 3.0);
}

TEST_CASE("the junction null keeps the number of events on junctions") {
    const Network grid = make_grid(5, 10.0);
    Rng rng(1);
    const std::vector<Location> events = junction_process(grid, 50, 20)(rng);
    CHECK(events.size() == 50);
    CHECK(measure_heaping(grid, events).on_junctions == 20);
}
