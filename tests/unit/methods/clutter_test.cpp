#include "methods/clutter/clutter.hpp"

#include "base/error.hpp"
#include "methods/clutter/volumes.hpp"
#include "montecarlo/replicates.hpp"
#include "network/lixels.hpp"
#include "simulate/sampler.hpp"
#include "support/brute_force.hpp"
#include "support/checks.hpp"
#include "support/networks.hpp"
#include "support/shared.hpp"

using namespace lnet;
using namespace lnet::test;

namespace {

/// Events with the given intensity on each arm of a star.
Pattern on_arms(const std::vector<double>& intensities, std::uint64_t seed) {
    Pattern pattern{make_star(intensities.size(), 1000.0), {}};
    const Surface surface(pattern.network, whole_edges(pattern.network), intensities);
    Rng rng(seed);
    pattern.events = Sampler(surface).draw(rng.poisson(surface.integral()), rng);
    return pattern;
}

ClutterOptions with_k(std::size_t k, std::optional<std::size_t> components = 2) {
    ClutterOptions options;
    options.k = k;
    options.components = components;
    return options;
}

}  // namespace

TEST_CASE("volumes equal brute force for every K") {
    for (std::uint64_t seed = 0; seed < 150; ++seed) {
        const Pattern pattern = awkward_pattern(seed);
        const BruteForce brute(pattern.network);
        const Sites sites = find_sites(pattern.network, pattern.events);
        const NeighbourVolumes discs(pattern.network, sites, 1, 8);
        for (std::size_t site = 0; site < sites.size(); ++site) {
            std::vector<double> distances;
            for (const Location other : pattern.events)
                distances.push_back(brute.distance(sites.locations[site], other));
            std::sort(distances.begin(), distances.end());
            for (std::size_t k = 1; k <= 8; ++k) {
                if (distances[k] == infinity) {
                    CHECK(std::isnan(discs.volumes(k)[site]));
                } else {
                    CHECK(std::abs(discs.volumes(k)[site] -
                                   brute.disc_length(sites.locations[site], distances[k])) < 1e-11);
                }
            }
        }
    }
}

TEST_CASE("the fit finds planted intensities, and is a fixed point of the published EM") {
    const Pattern pattern = on_arms({2.0, 0.4, 0.4, 0.4}, 1);
    const Clutter clutter = find_clutter(pattern.network, pattern.events, with_k(12));
    CHECK(clutter.mixture.rates[0] == near(2.0, 0.1));
    CHECK(clutter.mixture.rates[1] == near(0.4, 0.1));
    double volume = 0.0;
    for (std::size_t event = 0; event < pattern.events.size(); ++event)
        volume += clutter.posterior[event] * clutter.volume[event];
    CHECK(12.0 * accurate_sum(clutter.posterior) / volume == near(clutter.mixture.rates[0], 1e-6));
    CHECK(accurate_sum(clutter.posterior) / as_double(pattern.events.size()) ==
          near(clutter.mixture.shares[0], 1e-6));

    const FeatureZones zones = feature_zones(pattern.network, pattern.events, clutter);
    CHECK(accurate_sum(zones.events) == accurate_sum(clutter.feature));
    CHECK(accurate_sum(zones.length) == near(1000.0, 0.05));
    const Pattern other = redrawn(pattern, 1);
    CHECK(gap(find_clutter(other.network, other.events, with_k(12)).posterior, clutter.posterior) <
          1e-6);
}

TEST_CASE("BIC counts the levels of intensity, and a known background removes them") {
    const std::vector<std::vector<double>> designs{
        {0.5, 0.5, 0.5}, {1.0, 0.2, 0.2}, {2.5, 0.6, 0.15}};
    for (std::size_t levels = 1; levels <= 3; ++levels) {
        const Pattern pattern = on_arms(designs[levels - 1], levels);
        ClutterOptions options = with_k(15, std::nullopt);
        CHECK(find_clutter(pattern.network, pattern.events, options).mixture.rates.size() ==
              levels);
        const Surface background(pattern.network, whole_edges(pattern.network),
                                 designs[levels - 1]);
        options.background = &background;
        CHECK(gap(find_clutter(pattern.network, pattern.events, options).mixture.rates, {1.0}) <
              0.1);
    }
}

TEST_CASE("the levelling point is where a broken line breaks") {
    CHECK(levelling_point(std::vector{50.0, 40.0, 30.0, 20.0, 10.0, 10.0, 10.0, 10.0, 10.0}) == 5);
}

TEST_CASE("the default K meets its accuracy on the first three published designs") {
    if (!have_shared()) return;
    const Network network = DataSet("chicago").network;
    const Box box{{360, 600}, {700, 960}};
    std::vector<double> inside;
    for (const Edge& edge : network.edges())
        inside.push_back(
            box.holds(network.vertices()[edge.from]) && box.holds(network.vertices()[edge.to]) ? 1
                                                                                               : 0);
    const Surface area(network, whole_edges(network), inside);
    CHECK(area.integral() == near(2991.0, 1e-3));
    for (const std::pair<double, double>& design :
         {std::pair(0.1, 0.88), {0.067, 0.86}, {0.033, 0.80}}) {
        const std::vector<double> rates =
            run_replicates({.count = 30}, 2, [&](Rng& rng) {
                const std::size_t features = rng.poisson(design.first * area.integral());
                std::vector<Location> events = Sampler(area).draw(features, rng);
                for (const Location event :
                     Sampler(network).draw(rng.poisson(0.032 * network.total_length()), rng))
                    events.push_back(event);
                const std::vector<double> found = find_clutter(network, events, {}).feature;
                const double hits = accurate_sum(std::span(found).first(features));
                const double errors = as_double(features) - hits + accurate_sum(found) - hits;
                return std::vector{1.0 - errors / as_double(events.size()),
                                   hits / as_double(features)};
            }).mean();
        CHECK(rates[0] >= design.second);
        CHECK(rates[1] >= 0.75);
    }
}

TEST_CASE("the test for a feature holds its level, and finds one") {
    const Network grid = make_grid(4, 100.0);
    const Sampler uniform(grid);
    const Statistic evidence = [&](Rng& rng) {
        return std::vector{feature_evidence(grid, uniform.draw(40, rng), 4, nullptr)};
    };
    double rejected = 0.0;
    for (std::uint64_t run = 0; run < 300; ++run) {
        Rng rng(run);
        rejected += upper_tail_p(evidence(rng)[0],
                                 run_replicates({run, 0, 19}, 1, evidence).column(0)) <= 0.05
                        ? 1
                        : 0;
    }
    CHECK(std::abs(binomial_z(rejected, 300, 0.05)) < 3.0);
    Rng rng(1);
    std::vector<Location> events = uniform.draw(25, rng);
    while (events.size() < 40) events.push_back({0, rng.uniform(0, 100)});
    CHECK(upper_tail_p(feature_evidence(grid, events, 4, nullptr),
                       run_replicates({.count = 99}, 1, evidence).column(0)) == 0.01);
}

TEST_CASE("stacks and islands get a class, and impossible requests a reason") {
    const Network network({{0, 0}, {1000, 0}, {0, 9}, {500, 9}}, {{0, 1, 1000.0}, {2, 3, 500.0}});
    std::vector<Location> events(6, Location{0, 900.0});
    events.push_back({1, 20.0});
    for (int at = 0; at < 40; ++at) events.push_back({0, at < 20 ? 1.0 * at : 40.0 * (at - 19)});
    const Clutter clutter = find_clutter(network, events, with_k(3));
    CHECK(clutter.stacked == 6);
    CHECK(clutter.feature[0] == 1.0);
    CHECK(clutter.isolated == 1);
    CHECK(clutter.feature[6] == 0.0);
    CHECK_REFUSED(find_clutter(network, events, with_k(47)), DataError, "`k` 47");
    CHECK_REFUSED(find_clutter(network, std::span(events).first(6), {}), DataError, "stacked");
    CHECK_REFUSED(find_clutter(network, {}, {}), DataError, "at least three");
}
