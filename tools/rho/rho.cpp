#include "rho.hpp"

#include <algorithm>

#include "base/distributions.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "columns/covariates.hpp"
#include "columns/intensity.hpp"
#include "curve.hpp"
#include "dispersion.hpp"
#include "formula/terms.hpp"
#include "indices.hpp"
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

/// In order of value. An event on a vertex is shared among its arms.
std::vector<EventValue> shared_values(const Document& document, const Expression& covariate,
                                      std::span<const Location> events) {
    const Network& network = document.network();
    std::vector<Location> places;
    std::vector<EventValue> found;
    for (const Location event : events) {
        const VertexId vertex = network.vertex_at(event);
        if (vertex == no_id) {
            places.push_back(event);
        } else {
            for (const Arc& arm : network.arcs(vertex)) places.push_back(end_of(arm));
        }
        found.resize(places.size(), {0.0, 1.0 / as_double(places.size() - found.size())});
    }
    const std::vector<double> values = values_at(document, covariate, places);
    for (std::size_t at = 0; at < values.size(); ++at) found[at].value = values[at];
    std::sort(found.begin(), found.end());
    return found;
}

/// The covariate is taken as linear on each straight piece, as x and y are.
CovariateBands bands_of(const Document& document, const Expression& covariate,
                        const NullModel& null) {
    const double longest = covariate.kind == Expression::Kind::name
                               ? infinity
                               : document.network().total_length() / 1e5;
    const std::vector<Segment> segments =
        document.shapes().segments(covariate_pieces(document, covariate.variables(), longest));
    std::vector<Location> places;
    for (const Segment& segment : segments)
        places.insert(places.end(), {segment.location_at(0.25), segment.location_at(0.75)});
    const std::vector<double> values = values_at(document, covariate, places);
    CovariateBands bands;
    for (std::size_t at = 0; at < segments.size(); ++at) {
        const auto [low, high] = std::minmax(values[2 * at], values[2 * at + 1]);
        const Stretch& stretch = segments[at].stretch;
        bands.edges.push_back(stretch.edge);
        bands.intervals.push_back(
            {low - (high - low) / 2.0, high + (high - low) / 2.0,
             null.intensity ? null.intensity->integral(stretch) : stretch.length()});
    }
    return bands;
}

/// The junction null's: the roads have the events that are not on junctions, and the arms the rest.
void add_junctions(const Document& document, const Expression& covariate, const NullModel& null,
                   CovariateBands& bands) {
    const Network& network = document.network();
    const std::size_t on_roads = document.events().size() - null.on_junctions;
    for (Interval& band : bands.intervals)
        band.weight *= as_double(on_roads) / network.total_length();
    const std::vector<VertexId> junctions = network.junctions();
    const std::size_t first = bands.edges.size();
    std::vector<Location> ends;
    for (const VertexId junction : junctions) {
        for (const Arc& arm : network.arcs(junction)) {
            ends.push_back(end_of(arm));
            bands.edges.push_back(arm.edge());
            bands.intervals.push_back({0.0, 0.0,
                                       as_double(null.on_junctions) /
                                           as_double(junctions.size() * network.degree(junction))});
        }
    }
    const std::vector<double> values = values_at(document, covariate, ends);
    for (std::size_t at = 0; at < ends.size(); ++at)
        bands.intervals[first + at].low = bands.intervals[first + at].high = values[at];
}

/// An event takes a random place in a run of equal values.
Uniformity uniformity(const Spread& spread, std::vector<double> values, Rng& rng) {
    std::sort(values.begin(), values.end());
    for (double& value : values) {
        const auto [below, up_to] = spread.shares(value);
        value = std::lerp(below, up_to, rng.uniform());
    }
    return Uniformity(std::move(values));
}

constexpr std::array test_names{"berman_z1", "berman_z2", "ks", "cvm", "ad"};

/// In the order of test_names.
std::vector<double> statistics(const Spread& spread, const std::vector<double>& values, Rng& rng) {
    const double n = as_double(values.size());
    const Uniformity shares = uniformity(spread, values, rng);
    return {values.empty() || !(spread.variance() > 0.0)
                ? 0.0
                : (accurate_sum(values) - n * spread.mean()) / std::sqrt(n * spread.variance()),
            shares.berman_z2, shares.kolmogorov * std::sqrt(n), shares.cramer, shares.anderson};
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
    return report;
}

}  // namespace

Findings analyse(const Document& document, const Options& request, Context& context) {
    if (trim(request.covariate).starts_with('~') &&
        !document.has_column("edges", request.covariate))
        return analyse_indices(document, request, context);
    if (request.reduction || request.indices)
        throw UsageError("--reduce and --indices need a formula of covariates, as in '~ x + y'");
    MonteCarlo monte_carlo = request.monte_carlo;
    const Expression covariate =
        document.has_column("edges", request.covariate)
            ? Expression{Expression::Kind::name, request.covariate, 0.0, {}, request.covariate}
            : parse_expression(request.covariate);
    if (document.events().empty()) throw DataError("there are no events");
    const double n = as_double(document.events().size());
    const NullModel null = make_null(
        document, usual_null(document, monte_carlo.null, context.literal(), context.warner()),
        context.warner());
    if (!null.has_known_tails() && monte_carlo.count() == 0)
        throw UsageError("--null {} needs simulations; add --sim 999", null.name);
    warn_of_heaping(document, null, context.warner());
    CovariateBands bands = bands_of(document, covariate, null);
    const Spread spread(bands.intervals);
    if (spread.low() == spread.high())
        throw DataError("{} is the same everywhere, so it can explain nothing",
                        in_quotes(request.covariate));
    const std::vector<EventValue> values = shared_values(document, covariate, document.events());
    // The curve and the AUC are still measured against road length.
    std::optional<Spread> with_junctions;
    if (null.on_junctions > 0) {
        add_junctions(document, covariate, null, bands);
        with_junctions.emplace(bands.intervals);
    }
    const Spread& tested = with_junctions ? *with_junctions : spread;

    Rng rng(monte_carlo.replicates.seed, Purpose::design);
    const std::vector<Location> places = on_random_arms(document.network(), document.events(), rng);
    std::vector<double> observed = statistics(tested, values_at(document, covariate, places), rng);
    const double effect = allowed_effect(
        context, null,
        null.has_known_tails() ? design_effect(document, bands, tested, places) : 1.0,
        !request.monte_carlo.null.empty(), "the bands and tests");
    // The first three are linear in the counts, and the others quadratic.
    for (std::size_t test = 0; test < observed.size(); ++test)
        observed[test] /= test < 3 ? std::sqrt(effect) : effect;
    const std::string obstacle =
        obstacle_to_tests(document, covariate, null, monte_carlo.count() > 0);
    if (!obstacle.empty() && monte_carlo.count() > 0)
        throw UsageError("{}; leave out --sim", obstacle);
    if (n < 20 && obstacle.empty() && request.may_simulate && !context.literal()) {
        monte_carlo.replicates.count = 9999;
        context.warn("with so few events, the p-values are from 9,999 simulations");
    }
    std::vector<double> p_values{
        2.0 * normal_tail(std::abs(observed[0])), 2.0 * normal_tail(std::abs(observed[1])),
        kolmogorov_tail(observed[2]), cramer_tail(observed[3]), anderson_tail(observed[4])};
    if (monte_carlo.count() > 0) {
        const Replicates simulated =
            context.simulate(monte_carlo, observed.size(), [&](Rng& stream) {
                const std::vector<Location> drawn =
                    on_random_arms(document.network(), null.draw(stream), stream);
                std::vector<double> sizes =
                    statistics(tested, values_at(document, covariate, drawn), stream);
                for (double& size : sizes) size = std::abs(size);
                return sizes;
            });
        for (std::size_t test = 0; test < observed.size(); ++test)
            p_values[test] = upper_tail_p(std::abs(observed[test]), simulated.column(test));
        context.check_resolution(monte_carlo, 0.05);
    } else if (!obstacle.empty()) {
        context.warn(obstacle);
        p_values.assign(p_values.size(), missing);
    } else if (n < 20) {
        context.warn("with so few events these p-values are rough; add --sim 9999");
    }

    Findings findings{context.new_result("rho"), {}};
    add_curve(spread, values, n, request, effect, findings.result);
    Record& summary = findings.result.summary;
    summary.set("p_value", p_values.back());
    Record tests;
    for (std::size_t test = 0; test < observed.size(); ++test)
        tests.set(test_names[test],
                  Record().set("statistic", observed[test]).set("p_value", p_values[test]));
    summary.set("tests", tests)
        .set("covariate", request.covariate)
        .set("null", null.name)
        .set("simulations", monte_carlo.count());
    findings.report = describe(request.covariate, null, p_values.back(), summary.number("auc"),
                               summary.number("bandwidth"));
    return findings;
}

}  // namespace lnet::rho
