// Distances on roads that open and close, against Floyd and Warshall on the network of each date.
#include <map>

#include "analyses/dist/dist.hpp"
#include "analyses/kfunc/kfunc.hpp"
#include "analyses/spacing/spacing.hpp"
#include "columns/dated_events.hpp"
#include "columns/open_roads.hpp"
#include "methods/clutter/dated_volumes.hpp"
#include "methods/excite/crowding.hpp"
#include "methods/orient/angles.hpp"
#include "methods/spacing/nearest_neighbours.hpp"
#include "support/brute_force.hpp"
#include "support/checks.hpp"
#include "support/documents.hpp"
#include "support/networks.hpp"

namespace lnet::test {
namespace {

constexpr int always = 10'000;

struct History {
    Network network;
    std::vector<OpenDays> open;
    int length;  ///< days
    std::vector<Location> events = {};
    std::vector<int> days = {};

    [[nodiscard]] bool is_open(EdgeId edge, int day) const {
        const auto [first, last] = open[edge];
        return first <= last ? day >= first && day <= last : day <= last || day >= first;
    }
    /// The same place on an edge that is open, if there is one.
    [[nodiscard]] std::optional<Location> open_at(Location place, int day) const {
        if (is_open(place.edge, day)) return place;
        const VertexId vertex = network.vertex_at(place);
        if (vertex == no_id) return {};
        for (const Arc& arc : network.arcs(vertex)) {
            if (is_open(arc.edge(), day))
                return Location{arc.edge(), arc.is_forward() ? 0.0 : arc.length};
        }
        return {};
    }
    [[nodiscard]] double share(Location place) const {
        double count = 0.0;
        for (int day = 0; day < length; ++day) count += open_at(place, day) ? 1.0 : 0.0;
        return count / length;
    }
    [[nodiscard]] double share(EdgeId edge) const {
        double count = 0.0;
        for (int day = 0; day < length; ++day) count += is_open(edge, day) ? 1.0 : 0.0;
        return count / length;
    }
    /// Edges that are shut keep their numbers, but join nothing.
    [[nodiscard]] Network on(int day) const {
        std::vector<Point> vertices = network.vertices();
        std::vector<Edge> edges = network.edges();
        for (EdgeId edge = 0; edge < edges.size(); ++edge) {
            if (is_open(edge, day)) continue;
            edges[edge].from = edges[edge].to = static_cast<VertexId>(vertices.size());
            vertices.emplace_back();
        }
        return {vertices, edges};
    }
    /// Gives each place a random day, and keeps it if it is open then.
    void add_events(std::span<const Location> places, Rng& rng) {
        for (const Location place : places) {
            const auto day = static_cast<int>(rng.below(static_cast<std::size_t>(length)));
            if (!open_at(place, day)) continue;
            events.push_back(place);
            days.push_back(day);
        }
    }
    [[nodiscard]] Document document(bool has_road_dates = true) const {
        Document made = make_document(network, events);
        std::vector<std::string> times, opened, closed;
        times.reserve(days.size());
        for (const int day : days) times.push_back(date_text(day));
        made.set_column("events", "time", Column::of_texts(times));
        for (const OpenDays road : open) {
            opened.push_back(date_text(road.first));
            closed.push_back(date_text(road.last));
        }
        if (!has_road_dates) return made;
        made.set_column("edges", opened_column, Column::of_texts(opened));
        made.set_column("edges", closed_column, Column::of_texts(closed));
        return made;
    }
};

/// About a third of the edges open, close, or are shut for a time. The first never changes, and has
/// events on the first day and the last.
History awkward_history(std::uint64_t seed) {
    const Pattern pattern = awkward_pattern(seed, 30);
    History history{pattern.network, {{-always, always}}, 8};
    Rng rng(seed);
    const auto any_day = [&] { return static_cast<int>(rng.below(8)); };
    while (history.open.size() < pattern.network.edge_count()) {
        const bool changes = history.open.size() == 1 || rng.below(3) == 0;
        history.open.push_back(changes ? OpenDays{1 + any_day(), any_day() - 1} : history.open[0]);
    }
    history.open[1] = {3, 5};
    history.events = {{0, 0.3 * pattern.network.edge(0).length}, {0, 0.0}};
    history.days = {0, 7};
    history.add_events(pattern.events, rng);
    return history;
}

/// The network of an event's date, and its distances to all the events there.
struct ViewFrom {
    ViewFrom(const History& history, std::size_t event)
        : network(history.on(history.days[event])),
          brute(network),
          centre(history.open_at(history.events[event], history.days[event]).value_or(Location{})) {
        for (const Location other : history.events) {
            const std::optional<Location> place = history.open_at(other, history.days[event]);
            distances.push_back(place ? brute.distance(centre, *place) : infinity);
        }
        others = distances;
        others.erase(others.begin() + static_cast<std::ptrdiff_t>(event));
        std::sort(others.begin(), others.end());
    }

    Network network;
    BruteForce brute;
    Location centre;
    std::vector<double> distances, others;  // the others' are in order
};

template <typename Options>
Document analysed(Document document, const Options& options) {
    Context context;
    document.store(analyse(document, options, context).result);
    return document;
}

std::unique_ptr<DatedEvents> dated_events(const Document& document) {
    return read_dated_events(document, [](const std::string& warning) { FAIL(warning); });
}

bool is_same_distance(double actual, double expected) {
    return expected == infinity ? !std::isfinite(actual) : std::abs(actual - expected) < 1e-9;
}

/// A river parts a grid. All its bridges but one close halfway through, when the far bank's last
/// streets open. Events are Poisson on the roads that are open.
History river_town(std::uint64_t seed, std::size_t places) {
    History history{make_grid(6, 100), {}, 100};
    for (const Edge& edge : history.network.edges()) {
        const Point from = history.network.vertices()[edge.from],
                    to = history.network.vertices()[edge.to];
        const double middle = (from.x + to.x) / 2.0;
        const bool closes = middle == 250.0 && from.y > 0.0;
        history.open.push_back({middle > 300.0 ? 50 : -always, closes ? 49 : always});
    }
    Rng rng(seed, Purpose::design);
    history.add_events(uniform_events(history.network, places, seed), rng);
    return history;
}

}  // namespace

TEST_CASE("distances from an event are those of the network at its date") {
    int changed = 0;
    for (std::uint64_t seed = 1; seed <= 60; ++seed) {
        CAPTURE(seed);
        const History history = awkward_history(seed);
        const Document document = history.document();
        const std::size_t n = history.events.size();
        const auto dated = dated_events(document);
        dist::Options all_pairs, three;
        all_pairs.pairs = true;
        three.nearest = 3;
        const std::vector<double> pairs =
            analysed(history.document(), all_pairs).numbers("distances", "distance");
        const std::vector<double> nearest =
            analysed(history.document(), three).numbers("distances", "distance");
        const std::vector<double> spacing =
            nearest_neighbour_distances(history.network, history.events, dated->dates());
        const BruteForce all_roads(history.network);
        std::size_t pair = 0, row = 0;
        for (std::size_t event = 0; event < n; ++event) {
            const ViewFrom view(history, event);
            for (std::size_t other = 0; other < n; ++other) {
                if (other == event) continue;
                REQUIRE(is_same_distance(pairs.at(pair++), view.distances[other]));
                changed +=
                    view.distances[other] >
                            all_roads.distance(history.events[event], history.events[other]) + 1e-6
                        ? 1
                        : 0;
            }
            for (std::size_t k = 0;
                 k < std::min<std::size_t>(3, n - 1) && view.others[k] < infinity; ++k)
                REQUIRE(is_same_distance(nearest.at(row++), view.others[k]));
            REQUIRE(is_same_distance(spacing[event], view.others[0]));
        }
        CHECK(row == nearest.size());
    }
    CHECK(changed > 1000);
}

TEST_CASE("K on roads that change follows its definition") {
    for (std::uint64_t seed = 1; seed <= 60; ++seed) {
        CAPTURE(seed);
        const History history = awkward_history(seed);
        const std::size_t n = history.events.size();
        kfunc::Options options;
        options.r_max = history.network.total_length() / (seed % 2 == 0 ? 7.3 : 41.3);
        options.steps = 1;
        options.local = true;
        double length = 0.0;
        for (EdgeId edge = 0; edge < history.network.edge_count(); ++edge)
            length += history.share(edge) * history.network.edge(edge).length;
        std::vector<double> local(n, 0.0);
        for (std::size_t event = 0; event < n; ++event) {
            const ViewFrom view(history, event);
            for (std::size_t other = 0; other < n; ++other) {
                const double distance = view.distances[other];
                if (other == event || distance > *options.r_max) continue;
                local[event] += length / as_double(n - 1) / history.share(history.events[other]) /
                                view.brute.perimeter(view.centre, distance);
            }
        }
        const Document found = analysed(history.document(), options);
        CHECK(gap(found.numbers("events", "kfunc_local"), local) < 1e-9);
        CHECK(found.numbers("kfunc", "observed")[1] ==
              near(accurate_sum(local) / as_double(n), 1e-9));
    }
}

TEST_CASE("cheapest and one-way paths at a date are those of that date's network") {
    for (std::uint64_t seed = 1; seed <= 40; ++seed) {
        CAPTURE(seed);
        const History history = awkward_history(seed);
        const Network& network = history.network;
        const ChangingRoads roads(network, history.open, {0, 7});
        Rng rng(seed);
        std::vector<double> costs;
        std::vector<Direction> directions;
        for (const Edge& edge : network.edges()) {
            costs.push_back(edge.length * rng.uniform(0.5, 2.0));
            directions.push_back(static_cast<Direction>(1 + rng.below(3)));
        }
        std::vector<Location> places;
        for (EdgeId edge = 0; edge < network.edge_count(); ++edge)
            places.push_back({edge, rng.uniform(0.1, 0.9) * network.edge(edge).length});
        const Sites sites = find_sites(network, places);
        const bool by_cost = seed % 2 == 0;
        const std::unique_ptr<Metric> priced = cost_metric(network, costs);
        const PathGraph plain{network, network, {}};
        const DatedPaths paths = by_cost ? DatedPaths(roads, priced->path_graph().value_or(plain))
                                         : DatedPaths(roads, plain, directions);
        const Network then = history.on(4);
        const std::unique_ptr<Metric> metric =
            by_cost ? cost_metric(then, costs) : directed_metric(then, directions);
        const double radius = network.total_length() / 5.0;
        const std::unique_ptr<DatedFinder> finder = paths.finders(sites, radius)();
        finder->search().set_date({4, 4});
        const auto around = [&](PairFinder& with, Location source) {
            std::vector<double> values(2 * sites.size(), 0.0);
            for (const Pair& pair : with.within(source, radius, Weighing::by_perimeter)) {
                values[pair.site] = pair.distance / radius;
                values[sites.size() + pair.site] = pair.weight;
            }
            return values;
        };
        for (const Location source : places) {
            if (!history.is_open(source.edge, 4)) continue;
            CHECK(gap(around(*finder, source), around(*metric->finders(sites, radius)(), source)) <
                  1e-8);
        }
    }
}

TEST_CASE("a disc of clutter counts each road for as long as it was open") {
    constexpr std::size_t k = 3;
    for (std::uint64_t seed = 1; seed <= 60; ++seed) {
        CAPTURE(seed);
        const History history = awkward_history(seed);
        const Document document = history.document();
        const auto dated = dated_events(document);
        const Sites sites = find_sites(history.network, history.events);
        const Neighbourhoods all =
            on_open_roads(spatial_neighbourhoods(history.network, sites, 1, k, nullptr), sites,
                          dated->dates(), 1, k, nullptr, nullptr);
        for (std::size_t event = 0; event < history.events.size(); ++event) {
            const ViewFrom view(history, event);
            const double radius = view.others.at(k - 1);
            REQUIRE(is_same_distance(all.discs.radii(k)[all.of_event[event]], radius));
            double volume = 0.0;
            for (const Stretch& part : view.brute.disc(view.centre, std::min(radius, 1e9)))
                volume += part.length() * history.share(part.edge);
            const std::uint32_t row = all.of_event[event];
            CHECK(is_same_distance(radius < infinity ? all.discs.volumes(k)[row] : all.whole[row],
                                   volume));
        }
    }
}

TEST_CASE("in space and time, discs are as before if the only closure is outside their window") {
    History history = river_town(1, 300);
    for (OpenDays& road : history.open)
        road = road.last == 49 ? OpenDays{always, 98} : OpenDays{-always, always};
    const ChangingRoads roads(history.network, history.open, {0, 99});
    const DatedPaths paths(roads);
    Timeline timeline{{}, 0.0, 100.0, 1.0};
    std::vector<Days> days;
    for (const int day : history.days) {
        timeline.times.push_back(day % 80);
        days.push_back({day % 80, day % 80});
    }
    const Sites sites = find_sites(history.network, history.events);
    TimeWindows windows(timeline, 21.0);
    // Events on the bridges stand for 100 / 99 each.
    double tolerance = 1e-9;
    SUBCASE("in road and days") {}
    SUBCASE("in events of all times") {
        windows.allows_for_habits = true;
        tolerance = 1.0 / 99.0;
    }
    const Neighbourhoods before =
        space_time_neighbourhoods(history.network, sites, windows, 2, 4, nullptr);
    const Neighbourhoods after =
        on_open_roads(before, sites, {&paths, days}, 2, 4, nullptr, &windows);
    for (std::size_t event = 0; event < days.size(); ++event) {
        for (const std::size_t k : {2U, 4U})
            CHECK(after.discs.volumes(k)[after.of_event[event]] ==
                  near(before.discs.volumes(k)[event], tolerance));
    }
}

TEST_CASE("a secondary event is reached by the roads of its parent's date") {
    for (std::uint64_t seed = 1; seed <= 60; ++seed) {
        CAPTURE(seed);
        const History history = awkward_history(seed);
        const Document document = history.document();
        const auto dated = dated_events(document);
        const std::size_t n = history.events.size();
        const double r_max = history.network.total_length() / 7.3;
        std::vector<double> times, expected(n * n, -1.0), found(expected);
        for (std::size_t event = 0; event < n; ++event)
            times.push_back(history.days[event] + as_double(event) / 100.0);
        for (std::size_t parent = 0; parent < n; ++parent) {
            const ViewFrom view(history, parent);
            for (std::size_t child = 0; child < n; ++child) {
                if (times[child] > times[parent] && view.distances[child] <= r_max)
                    expected[parent * n + child] = view.distances[child];
            }
        }
        const excite::Vicinity vicinity(history.network, history.events, r_max, dated->dates());
        const std::vector<excite::ClosePair> pairs = vicinity.pairs(times, 10.0, true);
        for (const excite::ClosePair& pair : pairs)
            found[pair.parent * n + pair.child] = pair.distance;
        CHECK(gap(found, expected) < 1e-6);

        excite::Crowding crowding(vicinity, std::vector(vicinity.sites().size(), true));
        crowding.allow_for_dates(pairs);
        const std::vector<double> sums = crowding.at(r_max / 2.0);
        for (std::size_t at = 0; at < pairs.size(); at += 10) {
            const ViewFrom view(history, pairs[at].parent);
            double sum = 0.0;
            for (std::size_t other = 0; other < n; ++other) {
                const double scaled = view.distances[other] / r_max;
                if (scaled <= 1.0)
                    sum += std::exp(-2.0 * scaled * scaled) / history.share(history.events[other]);
            }
            CHECK(sums[crowding.rows()[pairs[at].parent]] == near(sum, 1e-5));
        }
    }
}

TEST_CASE("angles are to the neighbours by the roads of an event's date") {
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
        const History history = river_town(seed, 50);
        const Document document = history.document();
        const auto dated = dated_events(document);
        const std::vector<Point> points = document.shapes().points_at(history.events);
        std::vector<double> expected, found;
        for (std::size_t event = 0; event < points.size(); ++event) {
            const ViewFrom view(history, event);
            if (view.others[1] == infinity) continue;
            const auto second =
                std::ranges::find(view.distances, view.others[1]) - view.distances.begin();
            expected.push_back(
                angle_between(points[event], points[static_cast<std::size_t>(second)]));
        }
        const std::span<const Location> events = history.events;
        for (const WeightedAngle angle :
             neighbour_angles(history.network, document.shapes(), events, events, 2, dated->dates())
                 .angles)
            found.push_back(angle.angle);
        std::ranges::sort(expected);
        std::ranges::sort(found);
        CHECK(gap(found, expected) < 1e-12);

        kfunc::Options options;
        options.r_max = 200;
        const double k = analysed(history.document(), options).numbers("kfunc", "observed").back();
        for (const PairWeight weight : {PairWeight::ang, PairWeight::published}) {
            CHECK(angular_k(history.network, document.shapes(), events, events,
                            {0.0, 200.0, weight}, dated->dates())
                      .back() == near(k, 1e-9));
        }
    }
}

TEST_CASE("dates are shuffled evenly among the arrangements that are possible") {
    // The first place can have only the first two dates, so there are four.
    const Network star = make_star(3, 1);
    const ChangingRoads roads(star, {{0, 1}, {0, 2}, {0, 2}}, {0, 2});
    const std::vector<Location> places{{0, 0.5}, {1, 0.5}, {2, 0.5}};
    const std::vector<Days> days{{0, 0}, {1, 1}, {2, 2}};
    std::map<std::vector<std::uint32_t>, int> seen;
    Rng rng(1);
    for (int round = 0; round < 4000; ++round) {
        std::vector<std::uint32_t> donors{0, 1, 2};
        roads.shuffle(places, days, donors, rng);
        ++seen[donors];
    }
    CHECK(seen.size() == 4);
    for (const auto& entry : seen) CHECK(std::abs(binomial_z(entry.second, 4000, 0.25)) < 3.5);
}

TEST_CASE("K of random events on roads that change is r, and r t") {
    kfunc::Options options;
    options.r_max = 200;
    options.steps = 1;
    double expected = 200.0;
    SUBCASE("in space") {}
    SUBCASE("in space and time") {
        options.t_max = 20;
        options.t_steps = 1;
        expected *= 20.0;
    }
    const auto mean_k = [&](bool has_road_dates) {
        double sum = 0.0;
        for (std::uint64_t seed = 1; seed <= 50; ++seed)
            sum += analysed(river_town(seed, 400).document(has_road_dates), options)
                       .numbers("kfunc", "observed")
                       .back();
        return sum / 50.0;
    };
    CHECK(mean_k(true) == near(expected, 0.01));
    CHECK(mean_k(false) > 1.03 * expected);
}

// An exact test rejects 2 to 21 times in 200, with chance above 0.999.
TEST_CASE("tests hold their level on roads that change") {
    const auto check = [](auto options, bool fails_without_dates) {
        const auto rejections = [&](bool has_road_dates) {
            int count = 0;
            for (std::uint64_t seed = 1; seed <= 200; ++seed) {
                options.monte_carlo.replicates.seed = seed;
                Context context;
                const Document document = river_town(seed, 150).document(has_road_dates);
                count +=
                    analyse(document, options, context).result.summary.number("p_value") <= 0.05
                        ? 1
                        : 0;
            }
            return count;
        };
        const int count = rejections(true);
        CHECK(count >= 2);
        CHECK(count <= 21);
        if (fails_without_dates) CHECK(rejections(false) > 21);
    };
    kfunc::Options k;
    k.r_max = 200;
    k.steps = 4;
    k.monte_carlo.replicates.count = 19;
    SUBCASE("K") { check(k, true); }
    SUBCASE("K in space and time") {
        k.t_max = 20;
        k.t_steps = 2;
        check(k, true);
    }
    SUBCASE("spacing") {
        spacing::Options options;
        options.monte_carlo.replicates.count = 39;
        check(options, false);
    }
}

}  // namespace lnet::test
