#include "analyses/rho/rho.hpp"

#include <algorithm>

#include "base/distributions.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "columns/covariates.hpp"
#include "columns/intensity.hpp"
#include "formula/terms.hpp"
#include "montecarlo/envelope.hpp"
#include "network/lixels.hpp"
#include "nulls/null_model.hpp"

namespace lnet::rho {
namespace {

std::vector<double> values_at(const Document& document, const Expression& covariate,
                              std::span<const Location> places) {
    return finite_values(
        covariate, places.size(),
        [&](const std::string& name) { return covariate_at(document, name, places); },
        [&](std::size_t row) { return fmt::format("on edge {}", places[row].edge); });
}

/// An event on a vertex belongs to each arm alike, whichever edge it was put on.
std::vector<Location> on_random_arms(const Network& network, std::span<const Location> events,
                                     Rng& rng) {
    std::vector<Location> places(events.begin(), events.end());
    for (Location& place : places) {
        const VertexId vertex = network.vertex_at(place);
        if (vertex == no_id) continue;
        const Arc arc = network.arcs(vertex)[rng.below(network.degree(vertex))];
        place = {arc.edge(), arc.is_forward() ? 0.0 : arc.length};
    }
    return places;
}

/// The covariate is taken as linear on each straight piece, as x and y are.
Spread spread_of(const Document& document, const Expression& covariate, const NullModel& null) {
    const double longest = covariate.kind == Expression::Kind::name
                               ? infinity
                               : document.network().total_length() / 1e5;
    const std::vector<Segment> segments =
        document.shapes().segments(covariate_pieces(document, covariate.variables(), longest));
    std::vector<Location> places;
    for (const Segment& segment : segments)
        places.insert(places.end(), {segment.location_at(0.25), segment.location_at(0.75)});
    const std::vector<double> values = values_at(document, covariate, places);
    std::vector<Interval> bands;
    for (std::size_t at = 0; at < segments.size(); ++at) {
        const auto [low, high] = std::minmax(values[2 * at], values[2 * at + 1]);
        const Stretch& stretch = segments[at].stretch;
        bands.push_back({low - (high - low) / 2.0, high + (high - low) / 2.0,
                         null.intensity ? null.intensity->integral(stretch) : stretch.length()});
    }
    return Spread(std::move(bands));
}

/// `within_tie` says where in a run of equal values an event is put, from 0 to 1.
template <typename Place>
Uniformity uniformity(const Spread& spread, std::vector<double> values, const Place& within_tie) {
    std::sort(values.begin(), values.end());
    for (double& value : values) {
        const auto [below, up_to] = spread.shares(value);
        value = std::lerp(below, up_to, within_tie());
    }
    return Uniformity(std::move(values));
}

constexpr std::array test_names{"berman_z1", "berman_z2", "ks", "cvm", "ad"};

/// In the order of test_names.
std::vector<double> statistics(const Spread& spread, const std::vector<double>& values, Rng& rng) {
    const double n = as_double(values.size());
    const Uniformity shares = uniformity(spread, values, [&] { return rng.uniform(); });
    return {values.empty()
                ? 0.0
                : (accurate_sum(values) - n * spread.mean()) / std::sqrt(n * spread.variance()),
            shares.berman_z2, shares.kolmogorov * std::sqrt(n), shares.cramer, shares.anderson};
}

Table roc_table(const Spread& spread, std::vector<double> values) {
    std::sort(values.begin(), values.end(), std::greater<>());
    std::vector<double> roads{0.0}, events{0.0};
    for (std::size_t at = 0, counted = 0; at < values.size(); ++at) {
        const bool is_last = at + 1 == values.size();
        if (!is_last && (values[at + 1] == values[at] || (at + 1 - counted) * 500 < values.size()))
            continue;
        const auto [below, up_to] = spread.shares(values[at]);
        const auto above =
            std::lower_bound(values.begin(), values.end(), values[at], std::greater<>()) -
            values.begin();
        roads.insert(roads.end(), {1.0 - up_to, 1.0 - below});
        events.insert(events.end(), {as_double(above) / as_double(values.size()),
                                     as_double(at + 1) / as_double(values.size())});
        counted = at + 1;
    }
    roads.push_back(1.0);
    events.push_back(1.0);
    Table table;
    table.set("roads", std::move(roads));
    table.set("events", std::move(events));
    return table;
}

/// Why no p-value would hold; empty if they do.
std::string obstacle_to_tests(const Document& document, const Expression& covariate,
                              const NullModel& null, bool simulates) {
    if (const auto own = made_from_events(document, covariate.variables()); !own.empty()) {
        return fmt::format(
            "{} was made from these same events, so they would seem to depend on it even if they "
            "were random. The curve and the AUC flatter it, and no test is made",
            in_quotes(own.front()));
    }
    if (null.holds_estimate)
        return "no test is made against such an estimate; a plain lnet-fit can serve as the null";
    if (null.keeps_fit && !simulates) return "no test is made against a fit without --sim";
    return {};
}

Report describe(const std::string& covariate, const NullModel& null, double p_value, double auc,
                double bandwidth) {
    const std::string column = null.intensity ? null.name.substr(null.name.find(':') + 1) : "";
    const std::string beyond = null.intensity          ? ", beyond what " + column + " explains"
                               : null.is_independent() ? ""
                                                       : ", beyond what the null explains";
    Report report{
        std::isnan(p_value)
            ? fmt::format("The rate of events against {}. No test was made.", covariate)
            : fmt::format("{} on {}{} (Anderson-Darling against the null {}, {}).",
                          p_value <= 0.05 ? "The rate of events depends"
                                          : "There is no evidence that the rate of events depends",
                          covariate, beyond, null.name, p_text(p_value)),
        fmt::format(
            "An event has a higher value than a random place{} {} of the time (the AUC; 50% "
            "is no trend either way). The curve's bandwidth is {}.",
            null.intensity ? ", drawn in proportion to " + column + "," : "", percent_text(auc),
            rounded_text(bandwidth))};
    if (null.is_independent() && !std::isnan(p_value))
        report.emplace_back(
            "The test takes the events to be independent; if they cluster for other reasons, it "
            "overstates the evidence.");
    return report;
}

}  // namespace

Findings analyse(const Document& document, const Options& request, Context& context) {
    const MonteCarlo& monte_carlo = request.monte_carlo;
    const Expression covariate =
        document.has_column("edges", request.covariate)
            ? Expression{Expression::Kind::name, request.covariate, 0.0, {}, request.covariate}
            : parse_expression(request.covariate);
    if (document.events().empty()) throw DataError("there are no events");
    const double n = as_double(document.events().size());
    const NullModel null = make_null(document, monte_carlo.null, context.warner());
    if (!null.is_independent() && monte_carlo.count() == 0)
        throw UsageError("--null {} needs simulations; add --sim 999", null.name);
    warn_of_heaping(document, null, context.warner());
    const Spread spread = spread_of(document, covariate, null);
    if (spread.low() == spread.high())
        throw DataError("{} is the same everywhere, so it can explain nothing",
                        in_quotes(request.covariate));
    const std::vector<double> values = values_at(document, covariate, document.events());

    Rng rng(monte_carlo.replicates.seed, Purpose::design);
    const auto statistics_of = [&](std::span<const Location> events, Rng& stream) {
        const std::vector<Location> places = on_random_arms(document.network(), events, stream);
        return statistics(spread, values_at(document, covariate, places), stream);
    };
    const std::vector<double> observed = statistics_of(document.events(), rng);
    const std::string obstacle =
        obstacle_to_tests(document, covariate, null, monte_carlo.count() > 0);
    if (!obstacle.empty() && monte_carlo.count() > 0)
        throw UsageError("{}; leave out --sim", obstacle);
    std::vector<double> p_values{
        2.0 * normal_tail(std::abs(observed[0])), 2.0 * normal_tail(std::abs(observed[1])),
        kolmogorov_tail(observed[2]), cramer_tail(observed[3]), anderson_tail(observed[4])};
    if (monte_carlo.count() > 0) {
        const Replicates simulated =
            context.simulate(request.monte_carlo, observed.size(), [&](Rng& stream) {
                std::vector<double> sizes = statistics_of(null.draw(stream), stream);
                for (double& size : sizes) size = std::abs(size);
                return sizes;
            });
        for (std::size_t test = 0; test < observed.size(); ++test)
            p_values[test] = upper_tail_p(std::abs(observed[test]), simulated.column(test));
        context.check_resolution(request.monte_carlo, 0.05);
    } else if (!obstacle.empty()) {
        context.warn(obstacle);
        p_values.assign(p_values.size(), missing);
    } else if (n < 20) {
        context.warn("with so few events these p-values are rough; add --sim 9999");
    }

    const double bandwidth = request.bandwidth.value_or(rho_bandwidth(spread, values));
    if (bandwidth * 1e4 < spread.high() - spread.low())
        throw UsageError("--bandwidth is under a ten-thousandth of the covariate's range, {}",
                         rounded_text(spread.high() - spread.low()));
    std::vector<double> z = counting_from(0, request.steps + 1);
    for (double& value : z)
        value = std::lerp(spread.low(), spread.high(), value / as_double(request.steps));
    const RhoCurve curve = estimate_rho(spread, values, z, bandwidth, request.method);
    Findings findings{context.new_result("rho"), {}};
    Table table;
    table.set("z", z);
    table.set("rho", curve.rho);
    table.set("lower", curve.lower);
    table.set("upper", curve.upper);
    findings.result.add_main_table("rho", std::move(table));
    findings.result.add_table("roc", roc_table(spread, values));

    const Uniformity published = uniformity(spread, values, [] { return 1.0; });
    const double auc = uniformity(spread, values, [] { return 0.5; }).mean;
    Record& summary = findings.result.summary;
    summary
        .set("berman_z1", (accurate_sum(values) - n * spread.mean()) /
                              std::sqrt(n * (spread.variance() + spread.mean() * spread.mean())))
        .set("berman_z2", published.berman_z2)
        .set("ks", published.kolmogorov)
        .set("auc", auc)
        .set("auc_ties_above", published.mean)
        .set("p_value", p_values.back());
    Record tests;
    for (std::size_t test = 0; test < observed.size(); ++test)
        tests.set(test_names[test],
                  Record().set("statistic", observed[test]).set("p_value", p_values[test]));
    summary.set("tests", tests)
        .set("covariate", request.covariate)
        .set("bandwidth", bandwidth)
        .set("rho_null", n / spread.total())
        .set("null", null.name)
        .set("simulations", monte_carlo.count());
    findings.report = describe(request.covariate, null, p_values.back(), auc, bandwidth);
    return findings;
}

}  // namespace lnet::rho
