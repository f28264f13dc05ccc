#include "methods/density/heat.hpp"

#include <numbers>

#include "base/error.hpp"
#include "network/lixels.hpp"
#include "support/checks.hpp"
#include "support/networks.hpp"
#include "support/shared.hpp"

using namespace lnet;
using namespace lnet::test;

namespace {

double gaussian(double x, double sigma) {
    return std::exp(-x * x / (2.0 * sigma * sigma)) / (sigma * std::sqrt(2.0 * std::numbers::pi));
}

}  // namespace

TEST_CASE("heat passes a junction of degree d with weight 2/d, and comes back with 2/d - 1") {
    const Network star = make_star(5, 1000.0);
    const std::vector<Location> event{{0, 30.0}};
    const HeatDensity density(star, event, 40.0);
    for (const double x : {0.0, 11.0, 30.0, 95.0}) {
        CHECK(std::abs(density.at({0, x}) - gaussian(x - 30, 40) + 0.6 * gaussian(x + 30, 40)) <
              1e-8);
        CHECK(std::abs(density.at({3, x}) - 0.4 * gaussian(x + 30, 40)) < 1e-8);
    }
}

TEST_CASE("heat wraps round a ring, and a huge bandwidth levels it") {
    const Network ring = make_ring(100.0);
    const std::vector<Location> event{{0, 10.0}};
    double expected = 0.0;
    for (int lap = -5; lap <= 5; ++lap) expected += gaussian(70.0 + 100.0 * lap, 25.0);
    CHECK(HeatDensity(ring, event, 25.0).at({0, 80.0}) == near(expected, 1e-6));
    CHECK(HeatDensity(ring, event, 1e12).at({0, 80.0}) == near(0.01, 1e-6));
}

TEST_CASE("heat keeps its mass, is never negative, and ignores how the network is drawn") {
    for (std::uint64_t seed = 0; seed < 120; ++seed) {
        CAPTURE(seed);
        const Pattern pattern = awkward_pattern(seed);
        const double bandwidth = std::pow(10.0, as_double(seed % 6) - 3.0) * 2.0;
        const std::vector<double> weights(pattern.events.size(), 0.5);
        const HeatDensity density(pattern.network, pattern.events, bandwidth, weights);
        const std::vector<Stretch> lixels = cut_lixels(pattern.network, 0.3);
        const std::vector<double> means = density.means(lixels);
        double mass = 0.0;
        for (std::size_t row = 0; row < lixels.size(); ++row)
            mass += means[row] * lixels[row].length();
        CHECK(*std::min_element(means.begin(), means.end()) >= 0.0);
        CHECK(mass == near(7.0, 1e-6));

        const Pattern other = redrawn(pattern, seed);
        CHECK(gap(HeatDensity(other.network, other.events, bandwidth, weights).at(other.events),
                  density.at(pattern.events)) < 1e-5);
    }
}

TEST_CASE("heat and Scott's rule equal the reference") {
    if (!have_shared()) return;
    for (const std::string& name : small_data_sets) {
        CAPTURE(name);
        const DataSet data(name);
        const Reference reference(name, "density");
        const std::vector<Location> places = reference.locations("locations", data.network);
        for (const std::string values : {"heat/exact", "heat/exact_wider"}) {
            const double sigma =
                reference.number(values == "heat/exact" ? "heat/sigma" : values + "/sigma");
            const HeatDensity density(data.network, data.events, sigma);
            CHECK(gap(density.at(places), reference.numbers(values + "/locations")) < 1e-6);
            CHECK(gap(density.at(data.events), reference.numbers(values + "/events")) < 1e-6);
        }
        CHECK(scott_bandwidth(Shapes(data.network).points_at(data.events)) ==
              near(Reference(name, "bandwidth").number("scott/exact"), 1e-9));
    }
}

TEST_CASE("heat refuses what it cannot smooth") {
    const Network line = make_line(100.0);
    const std::vector<Location> event{{0, 10.0}};
    CHECK_REFUSED(HeatDensity(line, event, 1e-14), DataError, "rounding");
    CHECK_REFUSED(HeatDensity(line, event, 1.0, std::vector{-1.0}), DataError, "row 0");
    CHECK_REFUSED(scott_bandwidth(std::vector<Point>{{1, 1}, {1, 1}}), DataError,
                  "different places");
}
