#include "methods/orient/direction_fit.hpp"

#include "simulate/networks.hpp"
#include "simulate/sampler.hpp"
#include "support/checks.hpp"

using namespace lnet;

namespace {

double tilt(Point from, Point to, Point effect) {
    const double doubled = 2.0 * std::atan2(to.y - from.y, to.x - from.x);
    return std::exp(effect.x * std::cos(doubled) + effect.y * std::sin(doubled));
}

/// By road, between two places on a square grid.
double grid_path(const Network& grid, Location a, Location b) {
    if (a.edge == b.edge) return std::abs(a.offset - b.offset);
    const auto ends = [&](Location place) {
        const Edge& edge = grid.edge(place.edge);
        return std::array{std::pair{grid.vertices()[edge.from], place.offset},
                          std::pair{grid.vertices()[edge.to], edge.length - place.offset}};
    };
    double least = infinity;
    for (const auto& [p, to_p] : ends(a)) {
        for (const auto& [q, to_q] : ends(b))
            least = std::min(least, to_p + to_q + std::abs(p.x - q.x) + std::abs(p.y - q.y));
    }
    return least;
}

/// The sum of the tilts of all the places on a grid that are so far from one.
double tilt_around(const Network& grid, const Shapes& shapes, Location centre, double path,
                   Point effect) {
    double sum = 0.0;
    for (EdgeId edge = 0; edge < grid.edge_count(); ++edge) {
        const double length = grid.edge(edge).length;
        std::vector offsets{path - grid_path(grid, centre, {edge, 0.0}),
                            length - path + grid_path(grid, centre, {edge, length})};
        if (edge == centre.edge) offsets = {centre.offset - path, centre.offset + path};
        for (const double offset : offsets) {
            if (offset > 0.0 && offset < length &&
                std::abs(grid_path(grid, centre, {edge, offset}) - path) < 1e-9)
                sum += tilt(shapes.point_at(centre), shapes.point_at({edge, offset}), effect);
        }
    }
    return sum;
}

/// Separate pairs, whose density is exactly the model's.
DirectionFit fit_of_planted_pairs(const Network& network, double direction, double strength) {
    const Shapes shapes(network);
    const Strokes strokes(network, shapes, {});
    const Sampler anywhere(network);
    const Point effect{strength * std::cos(2.0 * direction / degrees_per_radian),
                       strength * std::sin(2.0 * direction / degrees_per_radian)};
    Rng rng(5);
    PairChoices all;
    while (all.ends.size() < 4000) {
        const std::vector<Location> pair = anywhere.draw(2, rng);
        const std::vector<Point> points = shapes.points_at(pair);
        if (distance(points[0], points[1]) > 300.0 ||
            rng.uniform() * std::exp(strength) > tilt(points[0], points[1], effect))
            continue;
        const PairChoices own = pair_choices(strokes, pair, {0.0, 300.0}, 10);
        for (const std::size_t end : own.ends) all.ends.push_back(all.others.size() + end);
        all.others.insert(all.others.end(), own.others.begin(), own.others.end());
        all.middles.insert(all.middles.end(), own.middles.begin(), own.middles.end());
    }
    return fit_direction(all);
}

}  // namespace

TEST_CASE("the fitted direction maximises a likelihood found by brute force") {
    const Network grid = grid_network(5, 100.0);
    const Shapes shapes(grid);
    Rng rng(3);
    const std::vector<Location> events = Sampler(grid).draw(30, rng);
    const auto likelihood = [&](Point effect) {
        double sum = -direction_ridge * squared_distance({}, effect) / 2.0;
        for (const Location from : events) {
            for (const Location to : events) {
                const double path = grid_path(grid, from, to);
                if (path <= 20.0 || path > 220.0) continue;
                sum += std::log(tilt(shapes.point_at(from), shapes.point_at(to), effect) /
                                tilt_around(grid, shapes, from, path, effect));
            }
        }
        return sum;
    };
    const PairChoices choices =
        pair_choices(Strokes(grid, shapes, {}), events, {20.0, 220.0}, 9999);
    const auto [x, y] = fit_direction(choices, 2).effect;
    const double top = likelihood({x, y});
    for (const double step : {-1e-4, 1e-4}) {
        CHECK(likelihood({x + step, y}) < top);
        CHECK(likelihood({x, y + step}) < top);
    }
}

TEST_CASE("the intervals of a direction and a strength have closed forms, and wrap") {
    // With a round covariance the ellipse is a circle, here of half the effect's length.
    const double t = 2.063898561628;  // Student's, for 24 degrees of freedom
    const double variance = std::pow(0.5 / t, 2);
    const DirectionFit fit{{std::cos(0.2), -std::sin(0.2)}, {variance, 0.0, variance}, 24.0};
    const double direction = 180.0 - 0.1 * degrees_per_radian;
    CHECK(fit.direction(0.05).estimate == doctest::Approx(direction));
    CHECK(fit.direction(0.05).lower == doctest::Approx(direction - 15.0));
    CHECK(fit.direction(0.05).upper == doctest::Approx(direction + 15.0 - 180.0));
    CHECK(fit.strength(0.05).lower == doctest::Approx(0.5));
    CHECK(fit.strength(0.05).upper == doctest::Approx(1.5));
    CHECK(std::isnan(fit.direction(1e-6).estimate));
    CHECK(fit.strength(1e-6).lower == 0.0);
}

TEST_CASE("a planted direction and strength are recovered on a grid and on a tree") {
    Rng rng(1);
    for (const Network& network : {grid_network(8, 100.0), random_tree(150, 60.0, rng)}) {
        for (const double direction : {60.0, 179.0}) {
            const DirectionFit fit = fit_of_planted_pairs(network, direction, 0.8);
            CHECK(std::abs(std::remainder(fit.direction(0.05).estimate - direction, 180.0)) < 5.0);
            CHECK(std::abs(fit.strength(0.05).estimate - 0.8) < 0.15);
        }
        CHECK(std::isnan(fit_of_planted_pairs(network, 0.0, 0.0).direction(0.01).estimate));
    }
}
