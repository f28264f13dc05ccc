#include "analyses/spacing/spacing.hpp"

#include "document/network_tables.hpp"
#include "methods/spacing/nearest_neighbours.hpp"
#include "support/checks.hpp"
#include "support/networks.hpp"

namespace lnet::test {

TEST_CASE("the nearest neighbour is found round a corner, in a stack, or not at all") {
    const Network roads({{0, 0}, {100, 0}, {100, 50}, {0, 9}, {5, 9}},
                        {{0, 1, 100.0}, {1, 2, 50.0}, {3, 4, 5.0}});
    const std::vector<Location> events{{0, 90.0}, {1, 20.0}, {0, 5.0}, {0, 5.0}, {2, 1.0}};
    const std::vector<double> distances = nearest_neighbour_distances(roads, events);
    CHECK(std::vector(distances.begin(), distances.end() - 1) == std::vector{30.0, 30.0, 0.0, 0.0});
    CHECK(std::isnan(distances.back()));
}

TEST_CASE("evenly spaced events on a ring have a Clark-Evans ratio of 2") {
    // Random ones are half a mean gap from their nearest neighbours, exactly.
    const Network ring = make_ring(1000.0);
    std::vector<Location> events;
    events.reserve(100);
    for (int event = 0; event < 100; ++event) events.push_back({0, 5.0 + 10.0 * event});
    Document document;
    document.set_table("vertices", vertex_table(ring));
    document.set_table("edges", edge_table(ring));
    document.set_table("events", location_table(document.shapes(), events));
    Context context;
    const Record summary = spacing::analyse(document, {}, context).result.summary;
    CHECK(summary.number("ratio") == near(2.0, 0.02));  // 4 standard errors of 199 simulations
    CHECK(summary.number("p_value") == 0.01);
}

}  // namespace lnet::test
