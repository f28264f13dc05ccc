#include "risk.hpp"

#include <algorithm>
#include <numeric>

#include "base/text.hpp"
#include "columns/intensity.hpp"
#include "columns/lixel_table.hpp"
#include "columns/open_roads.hpp"
#include "parts.hpp"

namespace lnet::risk {
namespace {

/// Stretches on which the forecast is even, in order of edge and offset, each with one of its
/// cells.
struct EvenStretches {
    EvenStretches(const Units& units, const Forecast& forecast) {
        std::vector<Stretch> own;
        const Groups<std::pair<Stretch, std::uint32_t>> by_edge(
            units.network().edge_count(), [&](const auto& add) {
                for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
                    const Run all = units.cells_of(unit);
                    for (Run run{all.first, all.first}; run.first < all.end; run.first = run.end) {
                        while (run.end < all.end &&
                               forecast.share[run.end] == forecast.share[run.first])
                            ++run.end;
                        own.clear();
                        units.add_stretches(run, own);
                        for (const Stretch& stretch : own) add(stretch.edge, {stretch, run.first});
                    }
                }
            });
        for (EdgeId edge = 0; edge < by_edge.size(); ++edge) {
            std::vector sorted(by_edge[edge].begin(), by_edge[edge].end());
            std::sort(sorted.begin(), sorted.end(),
                      [](const auto& a, const auto& b) { return a.first.start < b.first.start; });
            double start = 0.0;  // each begins exactly where the last ended
            for (const auto& [stretch, cell] : sorted) {
                const double end = &stretch == &sorted.back().first
                                       ? units.network().edge(edge).length
                                       : stretch.end;
                if (end <= start) continue;
                stretches.push_back({edge, std::exchange(start, end), end});
                cells.push_back(cell);
            }
        }
    }

    std::vector<Stretch> stretches;
    std::vector<std::uint32_t> cells;
};

/// risk, risk_lower, risk_upper and risk_typical.
std::array<std::vector<double>, 4> rates_of(const Units& units, const Forecast& forecast,
                                            std::span<const std::uint32_t> cells) {
    const GammaIntervals intervals;
    std::array<std::vector<double>, 4> rates;
    for (std::vector<double>& column : rates) column.reserve(cells.size());
    for (const std::uint32_t cell : cells) {
        const std::uint32_t unit = units.unit_of(cell);
        const double rate = forecast.of_cell(units, cell) / units.cell_length(cell);
        const auto [lower, upper] =
            intervals.at(1.0 / (1.0 / forecast.shape[unit] + forecast.volatility.change));
        rates[0].push_back(rate);
        rates[1].push_back(rate * lower);
        rates[2].push_back(rate * std::max(1.0, upper));
        rates[3].push_back(forecast.typical.mean[unit] / units.length(unit));
    }
    return rates;
}

void describe_map(const safety::Study& study, std::span<const Stretch> stretches,
                  std::span<const double> rates, Findings& findings) {
    std::vector<std::uint32_t> order(rates.size());
    std::iota(order.begin(), order.end(), 0U);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return rates[a] > rates[b]; });
    double left = 0.1 * study.document().network().total_length();
    double held = 0.0;
    for (auto row = order.begin(); row != order.end() && left > 0.0;
         left -= stretches[*row++].length())
        held += rates[*row] * std::min(left, stretches[*row].length());
    const double total = findings.result.summary.number("forecast");
    const double share = held / total;
    findings.result.summary.set("top_10", share);
    const bool has_conditions = study.traffic().is_by_year() || !study.series().empty();
    findings.report.push_back(fmt::format(
        "From {}, a forecast for {}, in a further period as long. The riskiest tenth of "
        "the roads should get {} of them. lnet-hotspots names the places.",
        study.events_in_words(),
        has_road_dates(study.document()) ? rounded_text(total) + " on the roads that will be open"
        : !study.supplied().empty() || (study.recording().is_whole() && has_conditions)
            ? rounded_text(total)
        : study.recording().is_whole() ? "as many again"
                                       : rounded_text(total) + " if records are whole",
        percent_text(share)));
}

void add_map(const safety::Study& study, const Options& options, EvenStretches even,
             std::array<std::vector<double>, 4> rates, Result& result, const Warn& warn) {
    const Network& network = study.document().network();
    LixelTable table(study.document(), result, options.lixel, infinity);
    if (table.is_new && !options.lixel) {
        table.lixels = std::move(even.stretches);
    } else {
        for (std::vector<double>& column : rates) {
            const Surface surface(network, even.stretches, std::exchange(column, {}));
            for (const Stretch& lixel : table.lixels)
                column.push_back(lixel.length() > 0.0 ? surface.integral(lixel) / lixel.length()
                                                      : 0.0);
        }
        const double usual = network.total_length() / as_double(table.lixels.size());
        if (!options.lixel && usual > study.units().junction_radius())
            warn(
                fmt::format("the forecast is averaged over the document's lixels of about {}, "
                            "which blurs junctions; run lnet-risk first, or give --lixel",
                            length_text(usual, study.document().unit())));
    }
    table.add_to(result);
    result.main_table = table.name;
    const std::array suffixes{"", "_lower", "_upper", "_typical"};
    for (std::size_t at = 0; at < rates.size(); ++at)
        result.add_column(table.name, suffixes.at(at), std::move(rates.at(at)));
}

}  // namespace

Findings analyse(const Document& document, const Options& options, Context& context) {
    const Warn warn = context.warner();
    safety::Period period(document, options.study, context);
    std::vector<std::uint32_t> later;
    if (options.backtest) later = period.hold_back(*options.backtest, warn);
    const safety::Study study(document, options.study, std::move(period), warn);
    Findings findings{context.new_result("risk"), {}};
    if (study.ends_with_region()) return findings;
    const Forecast forecast = study.forecast();
    if (study.period().events.size() < 100)
        warn("with under a hundred events, the forecast is little more than an even spread");

    study.summarise(findings.result.summary);
    findings.result.summary.set("forecast", accurate_sum(forecast.mean))
        .set("level", interval_level);
    IntensityOf{.suffixes = {"", "_lower", "_upper", "_typical"},
                .events = options.study.focus,
                .period = options.backtest || options.study.months || options.study.until
                              ? study.period().words()
                              : "",
                .junctions = IntensityOf::Junctions::spread}
        .declare(findings.result);

    EvenStretches even(study.units(), forecast);
    auto rates = rates_of(study.units(), forecast, even.cells);
    describe_map(study, even.stretches, rates[0], findings);
    describe_conditions(study, forecast, findings);
    if (options.backtest)
        add_backtest(study, Surface(document.network(), even.stretches, rates[0]), later, findings,
                     warn);
    add_model_summary(study, forecast, findings);
    add_map(study, options, std::move(even), std::move(rates), findings.result, warn);
    study.store_fits(findings.result);
    return findings;
}

}  // namespace lnet::risk
