#include "network/sites.hpp"
#include "paths/nearest_source.hpp"
#include "paths/search_cache.hpp"
#include "paths/site_index.hpp"
#include "support/brute_force.hpp"
#include "support/checks.hpp"
#include "support/networks.hpp"
#include "support/shared.hpp"

using namespace lnet;
using namespace lnet::test;

TEST_CASE("a search finds each site within its radius once, at its distance and perimeter count") {
    bool recalls = false;
    SUBCASE("searching") {}
    SUBCASE("from stored searches") { recalls = true; }
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
        CAPTURE(seed);
        const Pattern pattern = awkward_pattern(seed);
        const BruteForce brute(pattern.network);
        const Sites sites = find_sites(pattern.network, pattern.events);
        const SiteIndex index(pattern.network, sites.locations);
        const double radius = 1.0 + as_double(seed % 9);
        BoundedSearch search(pattern.network, radius);
        const SearchCache stored(pattern.network, radius + as_double(seed % 2));
        Perimeter perimeter;
        std::vector<Neighbour> found;
        for (const Location centre : sites.locations) {
            if (recalls) {
                search.recall(centre, radius, stored.vertices(centre.edge));
                perimeter.build(search, stored.steps(centre.edge));
            } else {
                search.run(centre);
                perimeter.build(search);
            }
            index.find(search, found);
            std::size_t within = 0;
            for (const Location other : sites.locations) {
                within += brute.distance(centre, other) <= radius + BruteForce::tie ? 1U : 0U;
            }
            CHECK(found.size() == within);
            for (const Neighbour& other : found) {
                const double expected = brute.distance(centre, sites.locations[other.site]);
                CHECK(std::abs(other.distance - expected) < 1e-12);
                if (expected > 0.0)
                    CHECK(perimeter.count(other.distance) == brute.perimeter(centre, expected));
            }
        }
    }
}

TEST_CASE("searches are cached only if there are many, and within their memory") {
    CHECK(SearchCache::is_worthwhile(make_grid(20, 1.0), 100.0, 1e5));
    CHECK_FALSE(SearchCache::is_worthwhile(make_grid(20, 1.0), 100.0, 1e3));
    CHECK(SearchCache::is_worthwhile(make_grid(100, 1.0), 2.0, 1e7));
    CHECK_FALSE(SearchCache::is_worthwhile(make_grid(100, 1.0), 100.0, 1e7));
}

TEST_CASE("each vertex learns its nearest source") {
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
        const Pattern pattern = awkward_pattern(seed, 3);
        const BruteForce brute(pattern.network);
        const NearestSource nearest = nearest_source(pattern.network, pattern.events);
        for (VertexId vertex = 0; vertex < pattern.network.vertex_count(); ++vertex) {
            if (pattern.network.degree(vertex) == 0) continue;
            double least = infinity;
            for (const Location source : pattern.events) {
                least =
                    std::min(least, brute.distance(source, pattern.network.location_of(vertex)));
            }
            CHECK(gap({nearest.distance[vertex]}, {least}) < 1e-12);
        }
    }
}

TEST_CASE("perimeter counts equal the reference") {
    if (!have_shared()) return;
    for (const std::string& name : small_data_sets) {
        const DataSet data(name);
        const Reference reference(name, "network");
        const std::vector<double> centres = reference.numbers("discs/event");
        const std::vector<double> radii = reference.numbers("discs/r");
        const std::vector<double> expected = reference.numbers("discs/countends/exact");
        for (std::size_t disc = 0; disc < centres.size(); ++disc) {
            if (expected[disc] == 0.0) continue;
            BoundedSearch search(data.network, radii[disc]);
            search.run(data.events[static_cast<std::size_t>(centres[disc])]);
            Perimeter perimeter;
            perimeter.build(search);
            CHECK(perimeter.count(radii[disc]) == expected[disc]);
        }
    }
}
