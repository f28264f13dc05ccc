#include "simulate/nested_clusters.hpp"

#include "simulate/clusters.hpp"
#include "support/checks.hpp"
#include "support/networks.hpp"

namespace lnet::test {

TEST_CASE("the fit of clusters recovers a Thomas process, and finds none in random events") {
    const Network grid = make_grid(20, 200);
    const Shapes shapes(grid);
    Rng rng(1);
    const ClusterLevels levels = fit_cluster_levels(
        grid, shapes,
        draw_clusters(grid, Sampler(grid), {.parents = 300, .size = 6, .radius = 25}, rng).events,
        800);
    REQUIRE(levels.size() == 1);
    CHECK(levels[0].size == near(6, 0.15));
    CHECK(levels[0].radius == near(25, 0.15));

    int found = 0;
    for (int run = 0; run < 40; ++run)
        found +=
            fit_cluster_levels(grid, shapes, Sampler(grid).draw(200, rng), 800).empty() ? 0 : 1;
    CHECK(found <= 2);
}

TEST_CASE("clusters of clusters are drawn in the number asked for, and fitted at both scales") {
    const Network line = make_line(4e6);
    Rng rng(2);
    CHECK(nested_cluster_process(line, {{0.1, 5}}, 77)(rng).size() == 77);
    const std::vector<Location> events =
        nested_cluster_process(line, {{20, 500}, {3, 10}}, 6000)(rng);
    const ClusterLevels levels = fit_cluster_levels(line, Shapes(line), events, 4000);
    REQUIRE(levels.size() == 2);
    CHECK(levels[0].size == near(20, 0.2));
    CHECK(levels[0].radius == near(500, 0.2));
    CHECK(levels[1].size == near(3, 0.2));
    CHECK(levels[1].radius == near(10, 0.2));
}

}  // namespace lnet::test
