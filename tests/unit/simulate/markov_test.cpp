#include "markov/neighbours.hpp"
#include "network/lixels.hpp"
#include "support/checks.hpp"
#include "support/networks.hpp"

namespace lnet::test {
namespace {

/// Counts close pairs of neighbours by walking from each event along the edges, through at most one
/// junction. It knows nothing of links. No event may be on a vertex, or on another.
class Walker {
public:
    Walker(const Network& network, const std::vector<Location>& events, double radius)
        : network_(network), events_(events), radius_(radius) {}

    [[nodiscard]] int pairs() const {
        int routes = 0;
        for (std::size_t event = 0; event < events_.size(); ++event) {
            for (const bool is_forward : {true, false})
                routes += walk(event, events_[event], is_forward, 0.0, 0);
        }
        return routes / 2;
    }

private:
    // NOLINTNEXTLINE(misc-no-recursion): a walk ends at the radius
    [[nodiscard]] int walk(std::size_t source, Location from, bool is_forward, double gone,
                           int junctions) const {
        std::pair nearest{infinity, source};
        for (std::size_t event = 0; event < events_.size(); ++event) {
            const double ahead = (events_[event].offset - from.offset) * (is_forward ? 1.0 : -1.0);
            if (events_[event].edge == from.edge && ahead > 0.0)
                nearest = std::min(nearest, {ahead, event});
        }
        if (std::isfinite(nearest.first))
            return nearest.second != source && gone + nearest.first <= radius_ ? 1 : 0;
        const Edge& edge = network_.edge(from.edge);
        gone += is_forward ? edge.length - from.offset : from.offset;
        const VertexId vertex = is_forward ? edge.to : edge.from;
        junctions += network_.is_junction(vertex) ? 1 : 0;
        int routes = 0;
        for (const Arc& arc : network_.arcs(vertex)) {
            const bool is_way_back = arc.edge() == from.edge && arc.is_forward() != is_forward;
            if (!is_way_back && gone <= radius_ && junctions <= 1)
                routes += walk(source, {arc.edge(), arc.is_forward() ? 0.0 : arc.length},
                               arc.is_forward(), gone, junctions);
        }
        return routes;
    }

    const Network& network_;
    const std::vector<Location>& events_;
    double radius_;
};

int total_pairs(const Pattern& pattern, double radius) {
    const Shapes shapes(pattern.network);
    const StreetLinks links(pattern.network, shapes);
    NeighbourPattern present(links, radius);
    int pairs = 0;
    for (const Location event : pattern.events) {
        pairs += present.gain(event);
        present.add(event);
    }
    return pairs;
}

TEST_CASE("the gains add up to the pairs that a walk finds, and change only at the steps") {
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        const Network network = seed % 10 == 0 ? make_ring(3.0) : awkward_pattern(seed).network;
        Rng rng(seed);
        const Pattern pattern{network, Sampler(network).draw(1 + seed % 30, rng)};
        const double radius = rng.uniform(0.02, 0.2) * network.total_length();
        CHECK(total_pairs(pattern, radius) == Walker(network, pattern.events, radius).pairs());

        const Shapes shapes(network);
        const StreetLinks links(network, shapes);
        NeighbourPattern present(links, radius);
        for (const Location event : pattern.events) present.add(event);
        for (const Location event :
             seed % 2 == 1 ? awkward_pattern(seed).events : std::vector<Location>())
            present.add(event);
        for (const Stretch& piece : cut_at(whole_edges(network), present.steps(), 1e-6)) {
            if (piece.length() < 1e-3) continue;
            CHECK(present.gain({piece.edge, piece.start + 1e-4}) == present.gain(piece.middle()));
            CHECK(present.gain({piece.edge, piece.end - 1e-4}) == present.gain(piece.middle()));
        }
    }
}

TEST_CASE("with stacks and events on vertices, neither the order nor the file changes the pairs") {
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        Pattern pattern = awkward_pattern(seed, 25);
        const double radius = 0.0731 * pattern.network.total_length();
        const int pairs = total_pairs(pattern, radius);
        CHECK(total_pairs(redrawn(pattern, seed), radius) == pairs);
        Rng(seed).shuffle(pattern.events);
        CHECK(total_pairs(pattern, radius) == pairs);
    }
}

TEST_CASE("an event on a junction stands between its arms, and a stack is a chain") {
    Pattern star{make_star(4, 100.0), {{0, 10.0}, {1, 10.0}, {2, 10.0}, {3, 10.0}, {3, 15.0}}};
    CHECK(total_pairs(star, 30.0) == 6 + 1);
    star.events.insert(star.events.end(), 3, {0, 0.0});
    CHECK(total_pairs(star, 30.0) == 4 + 1 + 2);
}

TEST_CASE("on a short road the number of events has its closed form") {
    // All n - 1 gaps are close, so the chance of n is in proportion to mean^n gamma^(n - 1) / n!.
    const Network road = make_line(1.0);
    const Shapes shapes(road);
    const StreetLinks links(road, shapes);
    const Sampler arrivals(road);
    constexpr int runs = 3000;
    for (const double gamma : {0.3, 2.0}) {
        Rng rng(1);
        double events = 0.0;
        double empty = 0.0;
        for (int run = 0; run < runs; ++run) {
            const std::size_t count = draw_markov(links, arrivals, 1.5, 2.0, gamma, rng).size();
            events += as_double(count);
            empty += as_double(count == 0);
        }
        const double total = 1.0 + std::expm1(1.5 * gamma) / gamma;
        CHECK(std::abs(binomial_z(empty, runs, 1.0 / total)) < 3.5);
        CHECK(events / runs == near(1.5 * std::exp(1.5 * gamma) / total, 0.05));
    }
}

}  // namespace
}  // namespace lnet::test
