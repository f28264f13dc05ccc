#include "topology/noding.hpp"

#include "base/rng.hpp"
#include "positions/snapping.hpp"
#include "support/checks.hpp"
#include "topology/crossings.hpp"
#include "topology/gaps.hpp"

using namespace lnet;
using namespace lnet::test;

namespace {

using Lines = std::vector<std::vector<Point>>;

NodedRoads noded(const Lines& lines, Repairs& repairs, Direction direction = Direction::both) {
    RoadLines roads;
    for (const std::vector<Point>& line : lines) {
        roads.lines.add_line(line);
        roads.origins.push_back({static_cast<std::uint32_t>(roads.origins.size()), direction});
    }
    return node_lines(roads, 0.001, repairs);
}

Lines random_lines(Rng& rng) {
    Lines lines(12);
    for (std::vector<Point>& line : lines) {
        line.resize(2 + rng.below(3));
        for (Point& point : line) point = {as_double(rng.below(7)), as_double(rng.below(7))};
    }
    return lines;
}

}  // namespace

TEST_CASE("an end on another line joins it, and a crossing is a bridge until asked") {
    Repairs repairs;
    const NodedRoads roads =
        noded({{{0, 0}, {10, 0}}, {{5, 0.0005}, {5, 5}}, {{2, -1}, {2, 1}}}, repairs);
    CHECK(roads.edges.size() == 4);
    CHECK(repairs.ends_on_lines == 1);
    const auto crossed = [&](const std::vector<std::uint32_t>& levels) {
        RoadLines lines = roads.roads;
        for (Origin& origin : lines.origins) origin.level = levels[origin.feature];
        return node_lines(add_crossings(lines, 0.001, repairs), 0.001, repairs).edges.size();
    };
    CHECK(crossed({0, 0, 0}) == 6);
    CHECK(crossed({0, 0, 1}) == 4);
}

TEST_CASE("two opposite one-way duplicates make one two-way edge") {
    Repairs repairs;
    const NodedRoads roads =
        noded({{{0, 0}, {10, 0}}, {{10, 0}, {0, 0}}}, repairs, Direction::forward);
    REQUIRE(roads.edges.size() == 1);
    CHECK(roads.roads.origins[0].direction == Direction::both);
}

TEST_CASE("a gap is closed up to the width given, and no wider") {
    Repairs repairs;
    const NodedRoads roads =
        noded({{{0, 0}, {20, 0}}, {{5, 0.4}, {5, 9}}, {{15, 0.6}, {15, 9}}}, repairs);
    const NodedRoads closed = node_lines(close_gaps(roads, 0.5, repairs), 0.001, repairs);
    CHECK(find_components(Network(closed.vertices, closed.edges)).size() == 2);
}

TEST_CASE("reordering and reversing lines gives the same network") {
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        Rng rng(seed);
        Lines lines = random_lines(rng);
        Repairs repairs;
        const NodedRoads first = noded(lines, repairs);
        std::reverse(lines.begin(), lines.end());
        for (std::vector<Point>& line : lines) {
            if (rng.below(2) == 0) std::reverse(line.begin(), line.end());
        }
        const NodedRoads second = noded(lines, repairs);
        CHECK(first.edges.size() == second.edges.size());
        CHECK(first.vertices.size() == second.vertices.size());
        CHECK(Network(first.vertices, first.edges).total_length() ==
              near(Network(second.vertices, second.edges).total_length(), 1e-12));
    }
}

TEST_CASE("snapping finds the nearest place, as a scan of all segments does") {
    for (std::uint64_t seed = 0; seed < 50; ++seed) {
        Rng rng(seed);
        Repairs repairs;
        const NodedRoads roads = noded(random_lines(rng), repairs);
        const Network network(roads.vertices, roads.edges);
        const Shapes shapes(network, roads.roads.lines);
        const Snapper snapper(network, shapes, 1.0);
        for (int trial = 0; trial < 40; ++trial) {
            const Point point{rng.uniform(-2, 8), rng.uniform(-2, 8)};
            double least = infinity;
            for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
                const std::span<const Point> line = shapes.lines()[edge];
                for (std::size_t at = 1; at < line.size(); ++at) {
                    const double share = closest_share(line[at - 1], line[at], point);
                    least =
                        std::min(least, distance(point, between(line[at - 1], line[at], share)));
                }
            }
            const std::optional<Snap> snap = snapper.snap(point);
            REQUIRE(snap.has_value() == (least <= 1.0));
            if (snap)
                CHECK(std::abs(distance(point, shapes.point_at(snap->location)) - least) < 1e-12);
        }
    }
}
