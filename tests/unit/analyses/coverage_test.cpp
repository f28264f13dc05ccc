#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "base/calendar.hpp"
#include "base/rng.hpp"
#include "coverage/findings.hpp"
#include "support/checks.hpp"
#include "support/documents.hpp"

using namespace lnet;

namespace {

/// Six years on a grid of 12 by 12 junctions, some streets of which are far busier than others.
struct RecordedTown {
    using Field = std::function<double(Point, int month)>;
    static constexpr VertexId side = 12;
    static constexpr int new_year_2018 = 17532;

    double per_month = 40.0;
    Field rate = [](Point, int) { return 1.0; };
    Field serious = [](Point, int) { return 0.2; };
    Field cyclists = [](Point, int) { return 0.2; };
    Field at_junctions = [](Point, int) { return 0.5; };

    static Point corner(VertexId vertex) {
        const VertexId row = vertex / side;
        return {as_double(vertex % side), as_double(row)};
    }
    static std::vector<Edge> streets() {
        std::vector<Edge> edges;
        for (VertexId vertex = 0; vertex < side * side; ++vertex) {
            if (vertex % side + 1 < side) edges.push_back({vertex, vertex + 1, 1.0});
            if (vertex / side + 1 < side) edges.push_back({vertex, vertex + side, 1.0});
        }
        return edges;
    }

    [[nodiscard]] std::vector<coverage::Finding> findings(std::uint64_t seed) const {
        Rng rng(seed);
        const std::vector<Edge> edges = streets();
        std::vector<Location> events;
        std::vector<std::string> times, grades, users;
        for (EdgeId edge = 0; edge < edges.size(); ++edge) {
            const double mean = per_month / as_double(edges.size()) * std::exp(rng.normal() - 0.5);
            const Point at = corner(edges[edge].from);
            for (int month = 0; month < 72; ++month) {
                for (std::size_t left = rng.poisson(mean * rate(at, month)); left > 0; --left) {
                    events.push_back({edge, rng.uniform() < at_junctions(at, month) ? 0.0 : 0.5});
                    const int first = add_months(new_year_2018, month);
                    const int days = add_months(first, 1) - first;
                    times.push_back(date_text(first + static_cast<int>(rng.uniform() * days)));
                    grades.emplace_back(rng.uniform() < serious(at, month) ? "serious" : "slight");
                    users.emplace_back(rng.uniform() < cyclists(at, month) ? "cyclist" : "");
                }
            }
        }
        std::vector<Point> corners(std::size_t{side} * side);
        for (VertexId vertex = 0; vertex < side * side; ++vertex) corners[vertex] = corner(vertex);
        Document document = test::make_document(Network(corners, edges), events);
        document.set_column("events", "time", Column::of_texts(times));
        document.set_column("events", "build_severity", Column::of_texts(grades));
        document.set_column("events", "build_user", Column::of_texts(users));
        return coverage::find_changes(document);
    }

    [[nodiscard]] int towns_with_findings(int towns) const {
        int count = 0;
        for (int seed = 0; seed < towns; ++seed)
            count += findings(static_cast<std::uint64_t>(seed)).empty() ? 0 : 1;
        return count;
    }
};

/// The share of all streets that a finding puts on the wrong side of a district's boundary.
double misplaced_streets(const coverage::Finding& finding, bool (*is_inside)(Point)) {
    const std::vector<Edge> edges = RecordedTown::streets();
    double wrong = 0.0;
    for (EdgeId edge = 0; edge < edges.size(); ++edge) {
        if (std::binary_search(finding.edges.begin(), finding.edges.end(), edge) !=
            is_inside(RecordedTown::corner(edges[edge].from)))
            ++wrong;
    }
    return wrong / as_double(edges.size());
}

double summer(int month) { return -std::cos(2.0 * std::numbers::pi * month / 12.0); }

}  // namespace

TEST_CASE("at most one steady town in twenty has a change of recording") {
    RecordedTown town;
    for (const double per_month : {3.0, 40.0}) {
        town.per_month = per_month;
        CHECK(town.towns_with_findings(40) <= 2);
    }
}

TEST_CASE("a season, a trend, a lockdown and an outbreak are not changes of recording") {
    RecordedTown town;
    SUBCASE("empty winters") {
        town.rate = [](Point, int month) { return std::max(0.0, 0.6 + summer(month)); };
        town.cyclists = [](Point, int month) { return 0.2 + 0.19 * summer(month); };
    }
    SUBCASE("a summer resort") {
        town.rate = [](Point at, int month) { return at.x < 4 ? 1.0 + summer(month) : 1.0; };
    }
    SUBCASE("trends") {
        town.rate = [](Point at, int month) {
            return std::exp(month * (at.x < 4 ? 0.015 : -0.01));
        };
        town.cyclists = [](Point, int month) { return 0.1 + 0.003 * month; };
        town.serious = [](Point, int month) { return 0.2 + 0.001 * month; };
    }
    SUBCASE("a lockdown") {
        town.rate = [](Point, int month) { return month == 27 || month == 28 ? 0.15 : 1.0; };
    }
    SUBCASE("an outbreak at one junction") {
        town.rate = [](Point at, int month) {
            return at.x == 5 && at.y == 5 && month >= 50 ? 40.0 : 1.0;
        };
    }
    SUBCASE("an outbreak in one quarter") {
        town.rate = [](Point at, int month) {
            return at.x < 4 && at.y < 4 && month >= 60 ? 4.0 : 1.0;
        };
    }
    CHECK(town.towns_with_findings(20) <= 1);
}

TEST_CASE("a planted change of recording is found once, with its dates and its factor") {
    RecordedTown town;
    town.per_month = 80.0;
    std::string kind, from = "2021-01", until = "2023-12";
    double factor = 0.0;
    bool (*district)(Point) = [](Point) { return false; };
    SUBCASE("missing months") {
        town.rate = [](Point, int month) { return month >= 36 && month < 39 ? 0.0 : 1.0; };
        kind = "gap";
        until = "2021-03";
    }
    SUBCASE("a silent corner") {
        district = [](Point at) { return at.x < 6 && at.y < 6; };
        town.rate = [&](Point at, int month) { return district(at) && month >= 36 ? 0.0 : 1.0; };
        kind = "gap";
    }
    SUBCASE("cyclists no longer coded") {
        town.cyclists = [](Point, int month) { return month >= 36 ? 0.0 : 0.2; };
        kind = "coding";
    }
    SUBCASE("one force regrades") {
        district = [](Point at) { return at.x < 4; };
        town.serious = [&](Point at, int month) { return district(at) && month >= 36 ? 0.6 : 0.2; };
        kind = "grading";
        factor = 3.0;
    }
    SUBCASE("a new geocoder") {
        town.at_junctions = [](Point, int month) { return month >= 36 ? 0.15 : 0.5; };
        kind = "geocoding";
        factor = missing;
    }
    const std::vector<coverage::Finding> found = town.findings(1);
    REQUIRE(found.size() == 1);
    CHECK(found[0].kind == kind);
    CHECK(date_text(found[0].from).substr(0, 7) == from);
    CHECK(date_text(found[0].until).substr(0, 7) == until);
    CHECK(std::isnan(found[0].factor) == std::isnan(factor));
    if (!std::isnan(factor)) CHECK(std::abs(found[0].factor - factor) <= 0.02 + 0.2 * factor);
    CHECK(misplaced_streets(found[0], district) < 0.1);
}
