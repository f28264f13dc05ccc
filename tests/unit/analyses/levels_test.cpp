// Each test under its own null. With 19 simulations a test that is exact rejects at 5% with chance
// 1/20, so that in 400 runs it rejects 7 to 36 times, and at 50% 167 to 233 times, each with chance
// above 0.999. tests/calibrate measures the levels more finely.
#include "analyses/clutter/clutter.hpp"
#include "analyses/density/density.hpp"
#include "analyses/fit/fit.hpp"
#include "analyses/hotspots/hotspots.hpp"
#include "analyses/kfunc/kfunc.hpp"
#include "analyses/lisna/lisna.hpp"
#include "analyses/orient/orient.hpp"
#include "analyses/rho/rho.hpp"
#include "analyses/voronoi/voronoi.hpp"
#include "simulate/clusters.hpp"
#include "support/checks.hpp"
#include "support/documents.hpp"
#include "support/networks.hpp"

namespace lnet::test {
namespace {

struct Rejections {
    int at_5_percent = 0, at_50_percent = 0;
};

/// On 40 uniform events, whose column "type" has nothing to do with their places.
Rejections rejections(const std::function<double(const Document&, std::uint64_t)>& p_value) {
    const Network grid = make_grid(4, 100);
    std::vector<std::string> types(40, "a");
    std::fill_n(types.begin(), 20, "b");
    Rejections found;
    for (std::uint64_t seed = 1; seed <= 400; ++seed) {
        Document document = make_document(grid, uniform_events(grid, types.size(), seed));
        document.set_column("events", "type", Column::of_texts(types));
        const double p = p_value(document, seed);
        REQUIRE(p > 0.0);
        found.at_5_percent += p <= 0.05 ? 1 : 0;
        found.at_50_percent += p <= 0.5 ? 1 : 0;
    }
    return found;
}

void check_level(Rejections found, bool ties_at_median = false) {
    CHECK(found.at_5_percent >= 7);
    CHECK(found.at_5_percent <= 36);
    if (!ties_at_median) CHECK(found.at_50_percent >= 167);
    CHECK(found.at_50_percent <= 233);
}

/// The analysis is found from the namespace of its options.
template <typename Options>
Result result_of(const Document& document, const Options& options) {
    Context context;
    return analyse(document, options, context).result;
}

template <typename Options>
void check_simulated_level(Options options, bool ties_at_median = false) {
    const Rejections found = rejections([&](const Document& document, std::uint64_t seed) {
        options.monte_carlo.replicates = {.seed = seed, .count = 19};
        return result_of(document, options).summary.number("p_value");
    });
    check_level(found, ties_at_median);
}

}  // namespace

TEST_CASE("the envelopes of second-order functions hold their level") {
    kfunc::Options options;
    options.r_max = 80;
    options.steps = 8;
    SUBCASE("K") {}
    SUBCASE("pair correlation") { options.stat = kfunc::KStatistic::pcf; }
    SUBCASE("J") {
        options.stat = kfunc::KStatistic::j;
        options.r_max = 30;
        options.grid = 40;
    }
    SUBCASE("cross K, by relabelling") {
        options.stat = kfunc::KStatistic::cross;
        options.marks = {"type", "a", "b"};
        options.monte_carlo.null = "relabel";
    }
    check_simulated_level(options);
}

TEST_CASE("the Voronoi test holds its level") {
    voronoi::Options options;
    options.tiles = 6;
    check_simulated_level(options);
}

TEST_CASE("the test for any feature in clutter holds its level") {
    clutter::Options options;
    options.options.k = 3;
    // Over half of all random patterns fit one level best: their ratio is 0, and their p is 1.
    check_simulated_level(options, true);
}

TEST_CASE("the test of orientation holds its level") { check_simulated_level(orient::Options()); }

TEST_CASE("the nulls that are fitted to the clustering hold their level") {
    const Network grid = make_grid(6, 100);
    const auto count_rejections = [&](auto options) {
        int rejected = 0;
        for (std::uint64_t seed = 1; seed <= 400; ++seed) {
            Rng rng(seed);
            LabelledPattern drawn =
                draw_clusters(grid, Sampler(grid), {.parents = 30, .size = 4, .radius = 20}, rng);
            for (double& label : drawn.labels) label = std::fmod(label, 2.0);
            Document document = make_document(grid, drawn.events);
            document.set_column("events", "type", drawn.labels);
            options.monte_carlo.replicates = {.seed = seed, .count = 19};
            rejected += result_of(document, options).summary.number("p_value") <= 0.05 ? 1 : 0;
        }
        CHECK(rejected >= 8);
        CHECK(rejected <= 32);
    };
    orient::Options directions;
    directions.method = orient::Method::pairs;
    count_rejections(directions);

    kfunc::Options types;
    types.stat = kfunc::KStatistic::cross;
    types.marks = {"type", "0", "1"};
    types.steps = 10;
    types.monte_carlo.null = "independent";
    count_rejections(types);
}

TEST_CASE("Moran's I holds its level") { check_simulated_level(lisna::Options()); }

TEST_CASE("the test of a covariate holds its level") {
    rho::Options options;
    options.covariate = "x";
    options.steps = 1;
    check_simulated_level(options);
}

TEST_CASE("the test of relative risk holds its level") {
    density::Options options;
    options.bandwidth = 80;
    options.lixel = 50;
    options.marks = {"type", "a", "b"};
    check_simulated_level(options);
}

TEST_CASE("the likelihood ratio test holds its level") {
    fit::Options options;
    options.formula = "~ x";
    options.against = "~ 1";
    options.lixel = 100;
    check_level(rejections([&](const Document& document, std::uint64_t) {
        return result_of(document, options).summary.member("against").number("p_value");
    }));
}

TEST_CASE("false hot spots are no more common than the level") {
    // Counts tie, which makes the scan cautious: it has no lower bound.
    hotspots::Options options;
    options.study.junction_radius = 10;
    options.study.window = 40;
    const Rejections found = rejections([&](const Document& document, std::uint64_t seed) {
        options.monte_carlo.replicates = {.seed = seed, .count = 19};
        return result_of(document, options).summary.number("significant") == 0.0 ? 1.0 : 0.05;
    });
    CHECK(found.at_5_percent <= 36);
}

}  // namespace lnet::test
