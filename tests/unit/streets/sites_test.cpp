#include <numbers>

#include "streets/betweenness.hpp"
#include "streets/breaks.hpp"
#include "streets/complexes.hpp"
#include "support/checks.hpp"
#include "support/networks.hpp"

namespace lnet::test {
namespace {

/// A regular polygon, with a road going out from every so many of its corners.
Network wheel(double radius, std::uint32_t corners, std::uint32_t every) {
    std::vector<Point> points;
    std::vector<Edge> edges;
    const auto at = [&](std::uint32_t corner, double out) {
        const double angle = 2.0 * std::numbers::pi * corner / corners;
        return Point{out * std::cos(angle), out * std::sin(angle)};
    };
    for (std::uint32_t corner = 0; corner < corners; ++corner) {
        points.push_back(at(corner, radius));
        edges.push_back({corner, (corner + 1) % corners, distance(at(0, radius), at(1, radius))});
    }
    for (std::uint32_t corner = 0; corner < corners; corner += every) {
        edges.push_back({corner, static_cast<VertexId>(points.size()), 300.0});
        points.push_back(at(corner, radius + 300.0));
    }
    return {points, edges};
}

/// A straight street through vertices so far apart, each with a side road or with none.
Network street(std::uint32_t vertices, double spacing, bool has_side_roads) {
    std::vector<Point> points;
    std::vector<Edge> edges;
    for (std::uint32_t vertex = 0; vertex < vertices + 2; ++vertex) {
        points.push_back({spacing * vertex, 0.0});
        if (vertex > 0) edges.push_back({vertex - 1, vertex, spacing});
    }
    for (std::uint32_t vertex = 1; has_side_roads && vertex <= vertices; ++vertex) {
        edges.push_back({vertex, static_cast<VertexId>(points.size()), 200.0});
        points.push_back({spacing * vertex, 200.0});
    }
    return {points, edges};
}

std::uint32_t complexes_in(const Network& network, Direction direction = Direction::both) {
    const Shapes shapes(network);
    return Complexes(StreetLinks(network, shapes), std::vector(network.edge_count(), direction),
                     20.0)
        .size();
}

}  // namespace

TEST_CASE("a roundabout is one junction, and a block or a loop road is not") {
    CHECK(complexes_in(wheel(45.0, 24, 6)) == 1);
    CHECK(complexes_in(wheel(45.0, 4, 1), Direction::forward) == 4);
    CHECK(complexes_in(wheel(130.0, 24, 6)) == 4);
    CHECK(complexes_in(wheel(130.0, 24, 6), Direction::forward) == 1);
    CHECK(complexes_in(wheel(200.0, 24, 4), Direction::forward) == 6);
}

TEST_CASE("a staggered pair is one junction, and close junctions do not chain") {
    CHECK(complexes_in(street(2, 35.0, true)) == 1);
    CHECK(complexes_in(street(2, 45.0, true)) == 2);
    CHECK(complexes_in(street(32, 25.0, true)) == 8);
}

TEST_CASE("betweenness counts the trips across each link") {
    const Network comb = street(3, 100.0, true);  // a tree of 8 ends and junctions
    const Shapes shapes(comb);
    const StreetLinks links(comb, shapes);
    const std::vector<double> trips = betweenness(links, std::vector(links.size(), 1.0)).far;
    CHECK(trips[links.place_of({0, 1.0}).link] == near(2.0 * 1 * 7 / 8, 1e-9));
    CHECK(trips[links.place_of({1, 1.0}).link] == near(2.0 * 3 * 5 / 8, 1e-9));
}

TEST_CASE("breaks count only when many of them draw events") {
    const Network road = street(60, 100.0, false);
    std::vector<Location> heaped, even, one_stack(500, Location{5, 1.0});
    for (EdgeId edge = 1; edge < 40; ++edge) {
        heaped.push_back({edge, 2.0});
        even.insert(even.end(), {{edge, 2.0}, {edge, 12.0}, {edge, 50.0}});
    }
    const std::vector<bool> breaks = telling_breaks(road, heaped, 20.0);
    CHECK(std::count(breaks.begin(), breaks.end(), true) == 60);
    CHECK(telling_breaks(road, even, 20.0).empty());
    CHECK(telling_breaks(road, one_stack, 20.0).empty());
}

}  // namespace lnet::test
