// Each analysis as another program would call it, on patterns whose answers are known.
#include "analyses/clutter/clutter.hpp"
#include "analyses/density/density.hpp"
#include "analyses/dist/dist.hpp"
#include "analyses/fit/fit.hpp"
#include "analyses/hotspots/hotspots.hpp"
#include "analyses/kfunc/kfunc.hpp"
#include "analyses/lisna/lisna.hpp"
#include "analyses/orient/orient.hpp"
#include "analyses/rho/rho.hpp"
#include "analyses/sim/sim.hpp"
#include "analyses/voronoi/voronoi.hpp"
#include "support/checks.hpp"
#include "support/documents.hpp"
#include "support/networks.hpp"

namespace lnet::test {
namespace {

/// Stores the result in the document, and returns its summary.
template <typename Options>
Record run(Document& document, const Options& options, const std::string& alias = {}) {
    Context context(alias);
    Findings findings = analyse(document, options, context);
    CHECK_FALSE(findings.report.empty());
    Record summary = findings.result.summary;
    document.store(std::move(findings.result));
    return summary;
}

Document on_line(double length, const std::vector<double>& offsets) {
    std::vector<Location> events;
    events.reserve(offsets.size());
    for (const double offset : offsets) events.push_back({0, offset});
    return make_document(make_line(length), events);
}

/// 100 events anywhere on a grid, and then 30 within 15 of the middle of its first edge, (200, 0).
Document planted() {
    const Network grid = make_grid(5, 400);
    std::vector<Location> events = uniform_events(grid, 100, 1);
    for (int step = 0; step < 30; ++step) events.push_back({0, 185.0 + step});
    return make_document(grid, events);
}

}  // namespace

TEST_CASE("dist lists each event's nearest neighbour") {
    Document document = on_line(100, {10, 13, 50, 90});
    run(document, dist::Options());
    CHECK(document.numbers("distances", "other") == std::vector<double>{1, 0, 1, 2});
    CHECK(gap(document.numbers("distances", "distance"), {3, 3, 37, 40}) < 1e-12);
}

TEST_CASE("kfunc counts each pair by the two ways that lead so far") {
    Document document = on_line(1000, {400, 415, 450});
    kfunc::Options options;
    options.r_max = 60;
    options.steps = 3;
    run(document, options);
    // Pairs are 15, 35 and 50 apart, and each adds L / (n (n - 1)).
    CHECK(gap(document.numbers("kfunc", "observed"), {0, 1000.0 / 6, 2000.0 / 6, 500}) < 1e-12);
}

TEST_CASE("density is Gaussian far from any junction, and an alias keeps two results apart") {
    Document document = on_line(2000, {1000, 1030});
    density::Options options;
    for (const double bandwidth : {30.0, 60.0}) {
        options.bandwidth = bandwidth;
        const Record summary = run(document, options, fmt::format("at{}", bandwidth));
        CHECK(summary.number("mass") == near(2.0, 1e-6));
    }
    const double root = std::sqrt(2 * std::acos(-1.0));
    CHECK(document.numbers("events", "at30")[0] == near((1 + std::exp(-0.5)) / root / 30, 1e-3));
    CHECK(document.numbers("events", "at60")[0] == near((1 + std::exp(-0.125)) / root / 60, 1e-3));
}

TEST_CASE("fit gives each kind of road its own rate") {
    const std::vector<Location> events{{0, 1}, {0, 2}, {0, 3}, {0, 4}, {1, 5}, {2, 5}};
    Document document = make_document(make_star(3, 10), events);
    document.set_column("edges", "kind", Column::of_texts({"b", "a", "a"}));
    fit::Options options;
    options.formula = "~ kind";
    run(document, options);
    CHECK(gap(document.numbers("coefficients", "rate_ratio"), {0.1, 4}) < 1e-12);
    options.formula = "~ kin";
    CHECK_REFUSED(run(document, options), DataError, "did you mean 'kind'");
}

TEST_CASE("rho's area under the curve is the events' mean rank along the road") {
    Document document = on_line(100, {60, 70, 80, 95});
    rho::Options options;
    options.covariate = "x";
    const Record summary = run(document, options);
    CHECK(summary.number("auc") == near(0.7625, 1e-9));
    CHECK(summary.number("ks") == near(0.6, 1e-9));
}

TEST_CASE("voronoi's statistic is Pearson's, of tiles that share out the roads") {
    // All in one tile of length l: n (L - l) / l.
    Document document = on_line(100, std::vector(20, 1.0));
    voronoi::Options options;
    options.tiles = 2;
    const Record summary = run(document, options);
    const std::vector<double>& lengths = document.numbers("tiles", "length");
    const double own = lengths.at(document.numbers("tiles", "observed").at(0) == 20.0 ? 0 : 1);
    CHECK(accurate_sum(lengths) == near(100, 1e-12));
    CHECK(summary.number("chi2") == near(20 * (100 - own) / own, 1e-12));
    CHECK(summary.number("df") == 1.0);
}

TEST_CASE("lisna finds that a chessboard's neighbours are opposites") {
    const Network grid = make_grid(4, 100);
    Document document = make_document(grid, uniform_events(grid, 5, 1));
    std::vector<double> colours;
    colours.reserve(grid.vertex_count());
    for (const Point vertex : grid.vertices())
        colours.push_back(std::fmod(vertex.x + vertex.y, 200));
    document.set_column("vertices", "colour", colours);
    lisna::Options options;
    options.value = "colour";
    CHECK(run(document, options).number("moran") == near(-1.0, 1e-12));
}

TEST_CASE("orient finds events that pair up only on streets that run east") {
    const Network grid = make_grid(7, 100);
    std::vector<Location> events;
    for (EdgeId edge = 0; edge < grid.edge_count(); ++edge) {
        if (grid.edge(edge).to != grid.edge(edge).from + 1) continue;
        events.insert(events.end(), {{edge, 48.0}, {edge, 52.0}});
    }
    Document document = make_document(grid, events);
    orient::Options options;
    options.bandwidth = 10;
    const Record summary = run(document, options);
    CHECK(summary.number("p_value") == 1.0 / 200);
    CHECK(std::fmod(summary.number("peak"), 180) == 0.0);
}

TEST_CASE("clutter calls the planted events a feature, and few of the others") {
    Document document = planted();
    clutter::Options options;
    options.options.k = 5;
    run(document, options);
    const std::span<const double> is_feature = document.numbers("events", "clutter_feature");
    CHECK(accurate_sum(is_feature.last(30)) == 30.0);
    CHECK(accurate_sum(is_feature.first(100)) <= 2.0);
}

TEST_CASE("the planted spot leads the hot spots, and each event counts once") {
    Document document = planted();
    hotspots::Options options;
    options.study.junction_radius = 20;
    options.study.window = 100;
    run(document, options);
    const Point first{document.numbers("hotspots", "x").at(0),
                      document.numbers("hotspots", "y").at(0)};
    CHECK(distance(first, {200, 0}) < 50.0);
    CHECK(document.numbers("hotspots", "observed")[0] >= 30.0);
    CHECK(document.numbers("hotspots", "p_adjusted")[0] == 1.0 / 1000);
    CHECK(accurate_sum(document.numbers("hotspots", "observed")) == 130.0);
}

TEST_CASE("sim replaces the events and drops what was found from the old ones") {
    Document document = planted();
    run(document, dist::Options());
    Context context;
    const NewDocument made =
        sim::simulate_events(std::move(document), {"uniform", Parameters::parse("n=17")}, context);
    CHECK(made.document.events().size() == 17);
    CHECK(made.document.find_table("distances") == nullptr);
    const NewDocument grid = sim::simulate_network({"grid", Parameters::parse("side=3")}, context);
    CHECK(grid.document.network().total_length() == near(12 * 100, 1e-12));
}

TEST_CASE("a silent context keeps the warnings") {
    voronoi::Options options;
    options.monte_carlo.replicates.count = 9;
    Context context;
    static_cast<void>(voronoi::analyse(planted(), options, context));
    CHECK(std::ranges::count(context.warnings(),
                             "with 9 simulations the p-value cannot fall to 0.05; raise --sim") ==
          1);
}

}  // namespace lnet::test
