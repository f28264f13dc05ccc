#include "streets/strokes.hpp"

#include "support/checks.hpp"
#include "support/networks.hpp"

namespace lnet::test {

TEST_CASE("a grid's strokes are its streets, and its border, which turns the corners") {
    const Network grid = make_grid(5, 100.0);
    const Shapes shapes(grid);
    const Strokes strokes(grid, shapes, {});
    std::vector<double> lengths;
    lengths.reserve(strokes.size());
    for (std::uint32_t stroke = 0; stroke < strokes.size(); ++stroke)
        lengths.push_back(strokes.length(stroke));
    std::sort(lengths.begin(), lengths.end());
    CHECK(lengths == std::vector<double>{400, 400, 400, 400, 400, 400, 1600});
}

TEST_CASE("a street keeps its name round a corner, though another goes straight on") {
    const Network tee({{0, 0}, {100, 0}, {300, 0}, {100, 50}},
                      {{0, 1, 100.0}, {1, 2, 200.0}, {3, 1, 50.0}});
    const Shapes shapes(tee);
    const Strokes plain(tee, shapes, {});
    CHECK(plain.place_of(Location{1, 20.0}).position == 120.0);
    const Strokes named(tee, shapes, StreetNames(Column::of_texts({"Elm", "Oak", "Elm"})));
    CHECK(named.place_of(Location{2, 20.0}).stroke == named.place_of(Location{0, 1.0}).stroke);
    CHECK(named.place_of(Location{2, 20.0}).position == 130.0);
}

TEST_CASE("places on links and on edges are the same places, and links cover the roads once") {
    for (std::uint64_t seed = 0; seed < 30; ++seed) {
        const Pattern pattern = redrawn(awkward_pattern(seed), seed);
        const Shapes shapes(pattern.network);
        const StreetLinks links(pattern.network, shapes);
        for (const Location event : pattern.events)
            CHECK(distance(links.point_at(links.place_of(event)), shapes.point_at(event)) < 1e-6);
        std::vector<Stretch> stretches;
        for (std::uint32_t link = 0; link < links.size(); ++link) {
            links.add_stretches(link, 0.0, 0.3 * links[link].length, stretches);
            links.add_stretches(link, 0.3 * links[link].length, links[link].length, stretches);
        }
        std::vector<double> covered(pattern.network.edge_count(), 0.0);
        for (const Stretch& stretch : stretches) covered[stretch.edge] += stretch.length();
        for (EdgeId edge = 0; edge < covered.size(); ++edge)
            CHECK(covered[edge] == near(pattern.network.edge(edge).length, 1e-9));
    }
}

}  // namespace lnet::test
