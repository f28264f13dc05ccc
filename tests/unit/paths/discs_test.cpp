#include "network/lixels.hpp"
#include "paths/bounded_search.hpp"
#include "paths/disc_lengths.hpp"
#include "paths/neighbour_sweep.hpp"
#include "paths/tiling.hpp"
#include "support/brute_force.hpp"
#include "support/checks.hpp"
#include "support/networks.hpp"
#include "support/shared.hpp"

using namespace lnet;
using namespace lnet::test;

TEST_CASE("the length of a disc, and a surface's integral over it, equal brute force") {
    const std::vector<double> radii{0.0, 0.3, 1.0, 1.0, 2.5, 4.0, 30.0};
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        const Pattern pattern = awkward_pattern(seed, 4);
        const BruteForce brute(pattern.network);
        const std::vector<Stretch> lixels = cut_lixels(pattern.network, 0.7);
        const Surface surface(pattern.network, lixels, counting_from(0, lixels.size()));
        BoundedSearch search(pattern.network, radii.back());
        for (const Location centre : pattern.events) {
            std::vector<double> lengths;
            std::vector<double> integrals;
            for (const double r : radii) {
                lengths.push_back(brute.disc_length(centre, r));
                integrals.push_back(0.0);
                for (const Stretch& part : brute.disc(centre, r))
                    integrals.back() += surface.integral(part);
            }
            search.run(centre);
            CHECK(gap(disc_lengths(search, radii), lengths) < 1e-12);
            CHECK(gap(disc_lengths(search, radii, &surface), integrals) < 1e-11);
        }
    }
}

TEST_CASE("a sweep meets the nearest sites in order, with all that tie with the last") {
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        const Pattern pattern = awkward_pattern(seed);
        const BruteForce brute(pattern.network);
        const Sites sites = find_sites(pattern.network, pattern.events);
        NeighbourSweep sweep(pattern.network, sites);
        for (const Location centre : pattern.events) {
            std::vector<double> expected;
            for (const Location other : pattern.events)
                expected.push_back(brute.distance(centre, other));
            std::sort(expected.begin(), expected.end());
            const double last = expected[4];
            std::erase_if(expected,
                          [&](double d) { return d > last + BruteForce::tie || d == infinity; });
            std::vector<double> found;
            for (const Neighbour& other : sweep.run(centre, 5))
                found.resize(found.size() + sites.events[other.site], other.distance);
            CHECK(gap(found, expected) < 1e-12);
        }
    }
}

TEST_CASE("tiles cover the network, and each place goes to the first of its nearest seeds") {
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
        CAPTURE(seed);
        const Pattern pattern = awkward_pattern(seed, 30);
        const BruteForce brute(pattern.network);
        const std::span<const Location> seeds = std::span(pattern.events).first(4);
        const Tiling tiling(pattern.network, seeds);
        const auto nearest = [&](Location place) {
            std::size_t best = seeds.size();
            double least = infinity;
            for (std::size_t at = 0; at < seeds.size(); ++at) {
                if (brute.distance(place, seeds[at]) >= least - BruteForce::tie) continue;
                least = brute.distance(place, seeds[at]);
                best = at;
            }
            return best;
        };
        CHECK(accurate_sum(tiling.lengths()) == near(pattern.network.total_length(), 1e-12));
        for (const Location event : pattern.events) CHECK(tiling.tile_of(event) == nearest(event));
        for (const Tiling::Piece& piece : tiling.pieces()) {
            for (const double share : {0.001, 0.999}) {
                CHECK(piece.tile ==
                      nearest({piece.ray.edge, piece.ray.offset_after(share * piece.ray.length)}));
            }
        }
    }
}

TEST_CASE("disc lengths and nearest neighbours equal the reference") {
    if (!have_shared()) return;
    for (const std::string& name : small_data_sets) {
        const DataSet data(name);
        const Reference reference(name, "network");
        const std::vector<double> radii = reference.numbers("discs/r");
        BoundedSearch search(data.network, infinity);
        std::vector<double> lengths;
        for (const double centre : reference.numbers("discs/event")) {
            search.run(data.events[static_cast<std::size_t>(centre)]);
            lengths.push_back(disc_lengths(search, std::span(radii).subspan(lengths.size(), 1))[0]);
        }
        CHECK(gap(lengths, reference.numbers("discs/length/exact")) < 1e-9);

        const Sites sites = find_sites(data.network, data.events);
        NeighbourSweep sweep(data.network, sites);
        std::vector<double> distances;
        for (const Location event : data.events) {
            std::vector<double> own;
            for (const Neighbour& other : sweep.run(event, 11))
                own.resize(own.size() + sites.events[other.site], other.distance);
            distances.insert(distances.end(), own.begin() + 1, own.begin() + 11);
        }
        CHECK(gap(distances, reference.numbers("nearest/nndist")) < 1e-9);
    }
}

TEST_CASE("vector instructions sum the rays to the same bits as a plain loop") {
    Rng rng(1);
    std::vector<DistanceRange> rays(500);
    for (DistanceRange& ray : rays) ray = {rng.uniform(0.0, 9.0), rng.uniform()};
    std::vector<double> radii, sums;
    for (int count = 0; count < 40; ++count) {
        radii.push_back(rng.uniform(0.0, 10.0));
        sums.push_back(0.0);
        for (const DistanceRange ray : rays)
            sums.back() += std::clamp(radii.back() - ray.start, 0.0, ray.length);
        CHECK(lengths_within(rays, radii) == sums);
    }
}
