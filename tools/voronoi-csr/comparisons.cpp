#include "comparisons.hpp"

#include "methods/voronoi/pearson.hpp"
#include "methods/voronoi/seeds.hpp"
#include "montecarlo/envelope.hpp"
#include "paths/tiling.hpp"

namespace lnet::voronoi {

std::vector<double> tile_sizes(const Document& document, const Tiling& tiling,
                               const NullModel& null) {
    std::vector<double> sizes = tiling.lengths(null.intensity ? &*null.intensity : nullptr);
    if (null.on_junctions == 0) return sizes;
    const Network& network = document.network();
    for (double& size : sizes)
        size *= as_double(document.events().size() - null.on_junctions) / network.total_length();
    const std::vector<VertexId> junctions = network.junctions();
    for (const VertexId junction : junctions)
        sizes[tiling.tile_of(network.location_of(junction))] +=
            as_double(null.on_junctions) / as_double(junctions.size());
    return sizes;
}

void add_sweep(Context& context, const Document& document, const Options& request,
               const NullModel& null, const Surface& surface, Findings& findings) {
    std::vector<Tiling> tilings;
    std::vector<std::vector<double>> sizes;
    std::vector<double> tiles;
    for (std::size_t count = 2;
         count <= std::clamp<std::size_t>(document.events().size() / 2, 2, 4096); count *= 2) {
        tilings.emplace_back(document.network(), spread_seeds(document.shapes(), surface, count));
        sizes.push_back(tile_sizes(document, tilings.back(), null));
        tiles.push_back(as_double(tilings.back().size()));
    }
    const auto statistics = [&](std::span<const Location> events) {
        std::vector<double> chi2;
        for (std::size_t at = 0; at < tilings.size(); ++at) {
            chi2.push_back(
                std::min(1e300, test_counts(tilings[at].counts(events), sizes[at]).chi2));
        }
        return chi2;
    };
    const std::vector<double> observed = statistics(document.events());
    const Replicates simulated = context.simulate(
        request.monte_carlo, observed.size(), [&](Rng& rng) { return statistics(null.draw(rng)); });
    const Envelope envelope = envelope_test(observed, simulated, {.tails = Tails::upper});

    std::vector<double> p_values;
    for (std::size_t at = 0; at < observed.size(); ++at)
        p_values.push_back(upper_tail_p(observed[at], simulated.column(at)));
    Table table;
    table.set("tiles", tiles);
    table.set("chi2", observed);
    table.set("expected", simulated.mean());
    table.set("upper", envelope.upper);
    table.set("p_value", std::move(p_values));
    findings.result.add_table("sweep", std::move(table));
    findings.result.summary.set("p_value_sweep", envelope.p_value);
    findings.report.push_back(
        fmt::format("Over all sizes from {} to {} tiles, taken as one test, {}.", tiles.front(),
                    tiles.back(), p_text(envelope.p_value)));
}

void add_quadrats(const Document& document, const Options& request, Findings& findings) {
    const std::size_t columns = request.quadrat_columns;
    std::vector<double> counts = quadrat_counts(document.shapes().points_at(document.events()),
                                                bounding_box(document.shapes().lines().points()),
                                                columns, request.quadrat_rows);
    const std::vector<double> areas(counts.size(), 1.0);
    const CountTest test = test_counts(std::move(counts), areas);

    Column column;
    Column row;
    for (std::size_t cell = 0; cell < areas.size(); ++cell) {
        column.push_number(as_double(cell % columns));
        row.push_number(as_double(cell / columns));
    }
    Table table;
    table.set("column", std::move(column));
    table.set("row", std::move(row));
    table.set("observed", test.observed);
    table.set("expected", test.expected);
    table.set("residual", test.residual);
    findings.result.add_table("quadrats", std::move(table));
    const std::string caveat =
        "misleading on a network: it expects events where there are no roads";
    findings.result.summary.set("quadrats", Record()
                                                .set("chi2", test.chi2)
                                                .set("df", test.df)
                                                .set("p_value", test.p_value())
                                                .set("note", caveat));
    findings.report.push_back(fmt::format(
        "For comparison, the planar quadrat test gives chi-squared = {}, {}. That is {}.",
        rounded_text(test.chi2), p_text(test.p_value()), caveat));
}

}  // namespace lnet::voronoi
