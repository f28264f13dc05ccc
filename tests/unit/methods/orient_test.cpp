#include "methods/kfunc/k_function.hpp"
#include "methods/orient/circle.hpp"
#include "network/sites.hpp"
#include "simulate/directional.hpp"
#include "simulate/networks.hpp"
#include "support/checks.hpp"
#include "support/networks.hpp"

using namespace lnet;
using namespace lnet::test;

namespace {

std::vector<WeightedAngle> nearest_angles(const Network& network,
                                          const std::vector<Location>& events, std::size_t k = 1) {
    return neighbour_angles(network, Shapes(network), events, events, k).angles;
}

}  // namespace

TEST_CASE("coincident events count once, and tied neighbours share an angle") {
    const Network star = make_star(4, 100.0);
    const std::vector<Location> events{{0, 0.0}, {2, 0.0}, {0, 10.0}, {1, 10.0}};
    std::vector<double> weights(4, 0.0);
    for (const WeightedAngle& item : nearest_angles(star, events))
        weights[static_cast<std::size_t>(std::lround(item.angle / 90.0))] += item.weight;
    CHECK(weights == std::vector{1.0, 0.5, 0.5, 1.0});  // the arms point north and west
    CHECK(nearest_angles(star, events, 3).empty());
}

TEST_CASE("the circular density is a sum of wrapped Gaussians") {
    const std::vector<WeightedAngle> angles{{3.3, 1.0}, {200.0, 3.0}};
    for (const double bandwidth : {2.0, 25.0}) {
        std::vector<double> expected;
        for (const double at : counting_from(0, 360)) {
            expected.push_back(0.0);
            for (const WeightedAngle& item : angles) {
                const double z = std::remainder(at - item.angle, 360.0) / bandwidth;
                expected.back() +=
                    item.weight / 4.0 * std::exp(-z * z / 2.0) / (bandwidth * 2.5066282746310002);
            }
        }
        CHECK(gap(circular_density(harmonics(angles), bandwidth), expected) < 1e-7);
    }
    CHECK(circular_bandwidth({{350, 1}, {10, 1}, {0, 1}}) ==
          near(0.9 * 10.0 * std::pow(3.0, -0.2), 1e-9));
}

TEST_CASE("rotating the data rotates the density, and keeps the bandwidth") {
    Rng rng(1);
    const Network tree = random_tree(200, 10.0, rng);
    const std::vector<Location> events = Sampler(tree).draw(150, rng);
    std::vector<Point> turned = tree.vertices();
    const Point turn{std::cos(37.0 / degrees_per_radian), std::sin(37.0 / degrees_per_radian)};
    for (Point& p : turned) p = {p.x * turn.x - p.y * turn.y, p.x * turn.y + p.y * turn.x};
    const std::vector<WeightedAngle> before = nearest_angles(tree, events, 2);
    const std::vector<WeightedAngle> after =
        nearest_angles(Network(turned, tree.edges()), events, 2);
    CHECK(circular_bandwidth(after) == near(circular_bandwidth(before), 1e-9));
    std::vector<double> density = circular_density(harmonics(after), 10.0);
    std::rotate(density.begin(), density.begin() + 37, density.end());
    CHECK(gap(density, circular_density(harmonics(before), 10.0)) < 1e-9);
}

TEST_CASE("the two pair weights differ as worked by hand") {
    const Network line = make_line(100.0);
    const std::vector<Location> events{{0, 40.0}, {0, 50.0}};
    const auto k = [&](PairWeight weight) {
        return angular_k(line, Shapes(line), events, events, {0.0, 20.0, weight});
    };
    // One pair points east, and of the two places 10 away one lies east.
    CHECK(k(PairWeight::ang)[90] == 50.0 / 2);
    CHECK(k(PairWeight::published)[90] == 50.0 / 4);
    CHECK(window_shares(k(PairWeight::ang), 10)[355] == 0.5);
    CHECK(window_shares(k(PairWeight::ang), 10)[90] == 0.0);
}

TEST_CASE("both pair weights give Ang's K at 360 degrees") {
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        const Pattern pattern = awkward_pattern(seed);
        // A loop is drawn as a point here, so the places on it have no angles.
        std::vector<Location> events = find_sites(pattern.network, pattern.events).locations;
        std::erase_if(events, [&](Location at) {
            return pattern.network.edge(at.edge).from == pattern.network.edge(at.edge).to;
        });
        const Shapes shapes(pattern.network);
        std::vector<Point> points = shapes.points_at(events);
        std::sort(points.begin(), points.end());
        if (events.size() < 2 ||
            std::adjacent_find(points.begin(), points.end(), [](Point a, Point b) {
                return distance(a, b) < 1e-9;
            }) != points.end())
            continue;
        const std::vector<double> k =
            k_function(pattern.network, events, {.r_max = 6.0, .steps = 6});
        for (const PairWeight weight : {PairWeight::ang, PairWeight::published}) {
            CHECK(std::abs(
                      angular_k(pattern.network, shapes, events, events, {1.0, 6.0, weight})[360] -
                      (k[6] - k[1])) < 1e-11);
        }
    }
}

TEST_CASE("immigration and death is Poisson at gamma 1, and keeps neighbours on the bearing at 0") {
    const Network grid = make_grid(8, 100.0);
    const Shapes shapes(grid);
    Rng rng(1);
    const auto draw = [&](double gamma) {
        return draw_immigration_death(grid, shapes, Sampler(grid),
                                      {2000.0, {60.0, 18.0}, 0.0, 100.0, gamma}, rng);
    };
    CHECK(as_double(draw(1.0).size()) == near(2000.0, 0.07));
    const std::vector<Location> events = draw(0.0);
    const std::vector<double> k =
        angular_k(grid, shapes, events, events, {0.0, 100.0, PairWeight::ang});
    CHECK(k[78] - k[42] + k[258] - k[222] == near(k[360], 1e-12));
}
