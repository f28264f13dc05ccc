#include "voronoi.hpp"

#include <numeric>

#include "base/text.hpp"
#include "columns/place_names.hpp"
#include "comparisons.hpp"
#include "document/network_tables.hpp"
#include "methods/voronoi/pearson.hpp"
#include "methods/voronoi/seeds.hpp"
#include "network/sites.hpp"
#include "paths/tiling.hpp"

namespace lnet::voronoi {
namespace {

std::vector<Location> read_seeds(Context& context, const Document& document,
                                 const std::string& path) {
    std::vector<Location> seeds = context.read_places(document, path).locations;
    if (seeds.empty()) throw DataError("{}: there are no seeds in it", path);
    const Sites sites = find_sites(document.network(), seeds);
    std::vector<std::size_t> first(sites.size(), 0);
    for (std::size_t seed = 1; seed <= seeds.size(); ++seed) {
        const std::size_t earlier = std::exchange(first[sites.of_event[seed - 1]], seed);
        if (earlier > 0) {
            throw DataError(
                "{}: seeds {} and {} (counting from 1) are on the same spot of the network; remove "
                "one",
                path, earlier, seed);
        }
    }
    return seeds;
}

bool is_multinomial(const NullModel& null) { return null.is_independent() && !null.keeps_fit; }

struct Simulated {
    double p_value = missing;
    double mean_chi2 = missing;
    std::vector<double> expected;
};

Simulated simulate_counts(Context& context, const Options& request, const NullModel& null,
                          const Tiling& tiling, const std::vector<double>& sizes,
                          const CountTest& test) {
    const auto events = static_cast<std::size_t>(accurate_sum(test.observed));
    std::vector<double> totals(sizes.size(), 0.0);
    const Replicates simulated =
        context.simulate(request.monte_carlo, 1, totals, [&](Rng& rng, std::span<double> sums) {
            std::vector<double> counts = is_multinomial(null) ? multinomial(events, sizes, rng)
                                                              : tiling.counts(null.draw(rng));
            for (std::size_t tile = 0; tile < counts.size(); ++tile) sums[tile] += counts[tile];
            return std::vector{std::min(1e300, test_counts(std::move(counts), sizes).chi2)};
        });
    for (double& total : totals) total /= as_double(simulated.count());
    return {upper_tail_p(std::min(1e300, test.chi2), simulated.column(0)), simulated.mean()[0],
            std::move(totals)};
}

void add_tiles(const Document& document, std::span<const Location> seeds, const Tiling& tiling,
               const CountTest& test, Column simulated, Result& result) {
    Table table;
    table.set("length", tiling.lengths());
    table.set("observed", test.observed);
    table.set("expected", test.expected);
    table.set("residual", test.residual);
    table.set("expected_simulated", std::move(simulated));
    std::vector<std::size_t> rows(seeds.size());
    std::iota(rows.begin(), rows.end(), 0U);
    rows.resize(tiling.size(), no_row);
    const Table places = location_table(document.shapes(), seeds).select(rows);
    for (const char* axis : {"x", "y"}) table.set(axis, places[axis]);
    result.add_main_table("tiles", std::move(table));

    Zones lines;
    const double tolerance = document.network().tolerance();
    for (const Tiling::Piece& piece : tiling.pieces())
        lines.add(piece.ray.stretch(), piece.tile, tolerance);
    result.add_lines(lines_table(lines));
    Column tile_of_event;
    for (const Location event : document.events()) tile_of_event.push_number(tiling.tile_of(event));
    result.add_column("events", "_tile", std::move(tile_of_event));
}

/// The tile that most exceeds its expected count, in standard deviations.
std::string largest_excess(const Document& document, std::span<const Location> seeds,
                           std::span<const double> observed, std::span<const double> expected) {
    const auto excess = [&](std::size_t tile) {
        return (observed[tile] - expected[tile]) / std::sqrt(std::max(expected[tile], 1e-300));
    };
    std::size_t worst = 0;
    for (std::size_t tile = 0; tile < observed.size(); ++tile) {
        if (excess(tile) > excess(worst)) worst = tile;
    }
    return fmt::format(
        "The excess is clearest in tile {}, {}: {} events where {} were expected.", worst,
        worst < seeds.size() ? "whose seed is " + describe_place(document, seeds[worst])
                             : "the parts of the network that have no seed",
        rounded_text(observed[worst]), rounded_text(expected[worst]));
}

Report describe(const Document& document, const Options& request, std::span<const Location> seeds,
                const CountTest& test, const NullModel& null, double p_value,
                const Simulated& simulated) {
    const std::size_t simulations = request.monte_carlo.count();
    Report report{fmt::format("Counts of {} in {}{}.", count_of(document.events().size(), "event"),
                              count_of(test.observed.size(), "Voronoi tile"),
                              request.tiles || !request.seeds.empty()
                                  ? ""
                                  : " (chosen from the number of events; see --tiles)")};
    // Against an uneven intensity, evenly spread events are a departure too.
    report.push_back(fmt::format(
        "{} {} {}: chi-squared = {}{}, {}{}.",
        p_value <= 0.05 ? "The" : "There is no evidence that the",
        null.intensity || null.on_junctions > 0 ? "counts are farther from those expected than with"
                                                : "events are spread more unevenly than",
        null.words, std::isinf(test.chi2) ? "infinity" : rounded_text(test.chi2),
        null.has_known_tails() ? fmt::format(" on {} of freedom",
                                             count_of(static_cast<std::size_t>(test.df), "degree"))
                               : "",
        p_text(p_value), simulations > 0 ? ", from " + count_of(simulations, "simulation") : ""));
    const double ratio = test.chi2 / (null.has_known_tails() ? test.df : simulated.mean_chi2);
    if (std::isfinite(ratio)) {
        report.back() += fmt::format(
            " The counts vary {} times as much as {}.", rounded_text(ratio),
            null.has_known_tails() ? "chance would make them" : "they do under that null");
    }
    if (p_value <= 0.05) {
        report.push_back(
            largest_excess(document, seeds, test.observed,
                           null.has_known_tails() ? test.expected : simulated.expected));
    }
    return report;
}

void warn_of_limits(Context& context, const Options& request, const CountTest& test) {
    if (std::isinf(test.chi2))
        context.warn(
            "some events lie in a tile where the null allows none, so chi2 is infinite, and "
            "written as null");
    if (test.least_expected < 5.0 && request.monte_carlo.count() == 0) {
        context.warn(
            fmt::format("a tile expects only {} events, and below 5 the chi-squared p-value is "
                        "unreliable; add --sim 9999 for one that is not",
                        rounded_text(test.least_expected)));
    }
    context.check_resolution(request.monte_carlo, 0.05);
}

}  // namespace

Findings analyse(const Document& document, const Options& given, Context& context) {
    Options request = given;
    const MonteCarlo& monte_carlo = request.monte_carlo;
    const Network& network = document.network();
    const std::size_t n = document.events().size();
    if (request.sweep && monte_carlo.count() == 0)
        throw UsageError("--sweep needs simulations; add --sim 999");
    if (n == 0) throw DataError("there are no events to count");
    const NullModel null = make_null(
        document, usual_null(document, monte_carlo.null, context.literal(), context.warner()),
        context.warner());
    if (!null.has_known_tails() && monte_carlo.count() == 0)
        throw UsageError("--null {} needs simulations; add --sim 999", null.name);
    require_valid_test(null);
    warn_of_heaping(document, null, context.warner());

    const Surface surface = null.intensity ? *null.intensity : Surface(network, 1.0);
    const std::vector<Location> seeds =
        request.seeds.empty() ? spread_seeds(document.shapes(), surface,
                                             request.tiles.value_or(default_tile_count(n)))
                              : read_seeds(context, document, request.seeds);
    const Tiling tiling(network, seeds);
    const std::vector<double> sizes = tile_sizes(document, tiling, null);
    const CountTest test = test_counts(tiling.counts(document.events()), sizes);
    if (test.df < 1.0)
        throw DataError(
            "the test needs at least two tiles in which events are expected; give more seeds");
    // With the user's own seeds this is the classical test, and its p-value must be that test's.
    const bool is_sparse = test.least_expected < 5.0 && request.seeds.empty();
    if ((is_sparse || null.keeps_fit) && request.may_simulate && monte_carlo.count() == 0 &&
        !context.literal()) {
        request.monte_carlo.replicates.count = 999;
        context.warn(fmt::format("{}, so the p-value is from 999 simulations",
                                 is_sparse ? "a tile expects fewer than 5 events"
                                           : "the null was fitted to these events"));
    }
    warn_of_limits(context, request, test);
    const std::size_t simulations = monte_carlo.count();

    Simulated simulated;
    if (simulations > 0) simulated = simulate_counts(context, request, null, tiling, sizes, test);
    const double p_value = simulations > 0 ? simulated.p_value : test.p_value();

    Findings findings{context.new_result("voronoi-csr"),
                      describe(document, request, seeds, test, null, p_value, simulated)};
    add_tiles(document, seeds, tiling, test,
              simulations > 0 ? Column(simulated.expected) : Column::of_nulls(tiling.size()),
              findings.result);
    findings.result.summary.set("chi2", test.chi2)
        .set("df", test.df)
        .set("p_value", p_value)
        .set("p_value_chi2", null.has_known_tails() ? test.p_value() : missing)
        .set("p_value_simulated", simulated.p_value)
        .set("tiles", tiling.size())
        .set("events", n)
        .set("lambda", as_double(n) / network.total_length())
        .set("least_expected", test.least_expected)
        .set("dispersion_index", test.chi2 / test.df)
        .set("cluster_size_index", test.chi2 / test.df - 1.0)
        .set("simulations", simulations)
        .set("null", null.name);
    if (request.sweep) add_sweep(context, document, request, null, surface, findings);
    if (request.quadrat_columns > 0) add_quadrats(document, request, findings);
    return findings;
}

}  // namespace lnet::voronoi
