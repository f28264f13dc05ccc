#include <numeric>

#include "methods/hotspots/scan.hpp"
#include "support/checks.hpp"
#include "support/documents.hpp"
#include "support/networks.hpp"

namespace lnet::test {
namespace {

double length_of(const Layout& layout, std::uint32_t cell) {
    double length = 0.0;
    for (const Stretch& stretch : layout.stretches(cell)) length += stretch.length();
    return length;
}

std::vector<double> counts_in(const Layout& layout, std::span<const Location> events) {
    std::vector counts(layout.size(), 0.0);
    for (const Location event : events) ++counts[layout.cell_at(event)];
    return counts;
}

double log_likelihood_ratio(double count, double expected) {
    return count > expected ? count * std::log(count / expected) - count + expected : 0.0;
}

}  // namespace

TEST_CASE("a junction holds its approaches, and windows slide along the rest") {
    const Network star = make_star(3, 220);
    const Layout layout(star, Shapes(star), 20, 100);
    REQUIRE(layout.junction_cells() == 1);
    REQUIRE(layout.size() == 1 + 3 * 8);
    CHECK(length_of(layout, 0) == near(60, 1e-9));
    for (std::uint32_t cell = 1; cell < layout.size(); ++cell)
        CHECK(length_of(layout, cell) == near(25, 1e-9));
    CHECK(layout.cell_at({1, 19.9}) == 0);
    CHECK(layout.cell_at({1, 20.1}) != 0);
    CHECK(layout.windows().size() == 1 + 3 * 5);
}

TEST_CASE("cells cover every road once, and each place is in the cell that it is given") {
    for (std::uint64_t seed = 0; seed < 50; ++seed) {
        CAPTURE(seed);
        const Network network = awkward_pattern(seed).network;
        const Layout layout(network, Shapes(network), 0.7, 2);
        double total = 0.0;
        for (std::uint32_t cell = 0; cell < layout.size(); ++cell) {
            total += length_of(layout, cell);
            for (const Stretch& stretch : layout.stretches(cell)) {
                if (stretch.length() > 1e-4) CHECK(layout.cell_at(stretch.middle()) == cell);
            }
        }
        CHECK(total == near(network.total_length(), 1e-9));
    }
}

TEST_CASE("counts in proportion to traffic are what the baseline expects") {
    const Network star = make_star(3, 220);
    const Layout layout(star, Shapes(star), 20, 100);
    const RoadFacts facts{.traffic = {100, 200, 400}, .road_class = {}};
    std::vector counts(layout.size(), 7.0);
    for (std::uint32_t cell = 1; cell < layout.size(); ++cell)
        counts[cell] = facts.traffic[layout.stretches(cell)[0].edge] / 100;
    const Baseline baseline = fit_baseline(layout, facts, counts);
    CHECK(gap(baseline.expected, counts) < 1e-6);
    CHECK(baseline.kinds[1].events == 8 * (1 + 2 + 4));
    CHECK(baseline.kinds[1].traffic_power == near(1.0, 1e-6));
}

TEST_CASE("the scan's best spot is the planted one, and spots hold each event once") {
    const Network grid = make_grid(4, 440);
    const Layout layout(grid, Shapes(grid), 20, 100);
    std::vector<Location> events = uniform_events(grid, 80, 1);
    events.insert(events.end(), 15, {7, 210.0});
    const std::vector<double> counts = counts_in(layout, events);
    const Baseline baseline = fit_baseline(layout, {}, counts);
    CHECK(accurate_sum(baseline.expected) == near(95, 1e-5));
    const std::vector<Spot> spots = Scan(layout, baseline).spots(counts);

    double best = 0.0;
    for (const Run window : layout.windows())
        best = std::max(best, log_likelihood_ratio(sum_over(counts, window),
                                                   sum_over(baseline.expected, window)));
    const Spot top = *std::max_element(
        spots.begin(), spots.end(), [](const Spot& a, const Spot& b) { return a.score < b.score; });
    CHECK(top.score == near(best, 1e-12));
    CHECK(top.cells.first <= layout.cell_at(events.back()));
    CHECK(top.cells.end > layout.cell_at(events.back()));
    std::vector covers(layout.size(), 0);
    for (const Spot& spot : spots) {
        for (std::uint32_t cell = spot.cells.first; cell < spot.cells.end; ++cell) ++covers[cell];
    }
    CHECK(*std::max_element(covers.begin(), covers.end()) == 1);
    CHECK(std::inner_product(counts.begin(), counts.end(), covers.begin(), 0.0) == 95.0);
}

TEST_CASE("the simulated maximum of two events has its exact distribution") {
    // Of the 64 ways to put two events in eight cells, 44 leave them within a window of four.
    const Network road = make_line(200);
    const Layout layout(road, Shapes(road), 20, 100);
    REQUIRE(layout.size() == 8);
    const Baseline baseline = fit_baseline(layout, {}, std::vector<double>{2, 0, 0, 0, 0, 0, 0, 0});
    const Scan scan(layout, baseline);
    Rng rng(1);
    double together = 0.0;
    for (int run = 0; run < 4000; ++run)
        together +=
            std::abs(scan.simulated_maximum(rng) - log_likelihood_ratio(2, 1)) < 1e-6 ? 1 : 0;
    CHECK(std::abs(binomial_z(together, 4000, 44.0 / 64)) < 3.3);
}

TEST_CASE("a split is a binomial tail, times the number of places that could have done as well") {
    const Network road = make_line(200);
    const Layout layout(road, Shapes(road), 20, 100);
    const std::vector<Run> places{{0, 1}, {1, 2}, {2, 3}, {3, 4}};
    const std::vector<double> first{6, 1, 1, 0, 0, 0, 0, 0};
    const std::vector<double> second{0, 7, 0, 1, 0, 0, 0, 0};
    // Half are of each sort. Only the places with six and eight events can reach 1 / 2^6.
    const SplitTest test(layout, places, first, second, false);
    CHECK(test.expected_first(places[0]) == 3.0);
    CHECK(test.p_adjusted(places[0]) == near(2.0 / 64, 1e-12));
    CHECK(test.p_adjusted(places[1]) == 1.0);
    CHECK(SplitTest(layout, places, first, second, true).p_adjusted(places[1]) ==
          near(2 * 2 * 9.0 / 256, 1e-12));
}

}  // namespace lnet::test
