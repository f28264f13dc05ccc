#include "base/text.hpp"
#include "methods/density/estimate.hpp"
#include "methods/density/selection.hpp"
#include "methods/risk/scoring.hpp"
#include "network/lixels.hpp"
#include "parts.hpp"
#include "streets/links.hpp"

namespace lnet::risk {
namespace {

std::vector<Location> places_of(const safety::Study& study, std::span<const std::uint32_t> events) {
    std::vector<Location> places;
    for (const std::uint32_t event : events) {
        if (study.is_in_focus(event)) places.push_back(study.document().events()[event]);
    }
    return places;
}

/// The heat kernel as lnet-density gives it unasked.
Surface usual_density(const Document& document, std::span<const Location> events,
                      double least_bandwidth) {
    const Network& network = document.network();
    const Sites sites = find_sites(network, events);
    Smoothing smoothing;
    smoothing.bandwidth =
        sites.size() < 2
            ? least_bandwidth
            : std::max(least_bandwidth, default_bandwidth(network, document.shapes(), events, sites,
                                                          median_link_length(network)));
    std::vector<Stretch> lixels = cut_lixels(
        network,
        std::max(round_down_nicely(smoothing.bandwidth / 5.0), network.total_length() / 1e6));
    const std::vector<double> weights(sites.events.begin(), sites.events.end());
    std::vector<double> values =
        estimate_density({network, document.shapes(), sites.locations, weights, lixels}, smoothing)
            .lixels;
    return {network, std::move(lixels), std::move(values)};
}

}  // namespace

void add_backtest(const safety::Study& study, const Surface& map,
                  std::span<const std::uint32_t> later, Findings& findings, const Warn& warn) {
    const Units& units = study.units();
    // The simple methods know of no false places, and every later event is scored.
    std::vector<std::uint32_t> earlier = study.events();
    for (const safety::Suspect& suspect : study.suspects())
        earlier.insert(earlier.end(), suspect.events.begin(), suspect.events.end());
    const std::vector<Location> before = places_of(study, earlier);
    const std::vector<Location> after = places_of(study, later);
    if (after.empty()) throw DataError("--backtest: no later event satisfies --focus");
    if (after.size() < 100)
        warn(fmt::format("the back-test rests on {}, so chance may decide which method leads",
                         count_of(after.size(), "later event")));
    const Scorer scorer(units.network(), units.junction_radius(), units.window(), after);
    const std::array scores{
        scorer.of_map(map), scorer.of_counting(before),
        scorer.of_map(usual_density(study.document(), before, units.junction_radius()))};
    const std::vector<std::string> methods{"risk", "count", "density"};

    std::string lines = "  method     bits  top 1%  top 5%  top 10%";
    std::array<Column, 4> columns;
    for (std::size_t row = 0; row < scores.size(); ++row) {
        const Score& score = scores.at(row);
        columns[0].push_number(score.bits);
        for (std::size_t at = 0; at < budgets.size(); ++at)
            columns.at(at + 1).push_number(score.caught.at(at));
        lines +=
            fmt::format("\n  {:<8}{:7.2f}{:7.1f}%{:7.1f}%{:8.1f}%", methods[row], score.bits,
                        100.0 * score.caught[0], 100.0 * score.caught[1], 100.0 * score.caught[2]);
    }
    Table table;
    table.set("method", Column::of_texts(methods));
    const std::array names{"bits", "top_1", "top_5", "top_10"};
    for (std::size_t at = 0; at < names.size(); ++at)
        table.set(names.at(at), std::move(columns.at(at)));
    findings.result.add_table("backtest", std::move(table));
    findings.result.summary.set("later_events", after.size()).set("bits", scores[0].bits);
    findings.report.push_back(
        fmt::format("The {} were held back from this forecast. Here is the share of them on the "
                    "roads that each method rated highest; bits measure the whole map, "
                    "and 0 is no better than an even spread.\n{}",
                    count_of(after.size(), "later event"), lines));
}

}  // namespace lnet::risk
