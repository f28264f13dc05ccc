#include "rho.hpp"

#include <algorithm>

#include "base/distributions.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "columns/covariates.hpp"
#include "columns/intensity.hpp"
#include "dispersion.hpp"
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

Location end_of(const Arc& arm) { return {arm.edge(), arm.is_forward() ? 0.0 : arm.length}; }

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

/// An event on a vertex belongs to each arm alike, whichever edge it was put on.
std::vector<Location> on_random_arms(const Network& network, std::span<const Location> events,
                                     Rng& rng) {
    std::vector<Location> places(events.begin(), events.end());
    for (Location& place : places) {
        const VertexId vertex = network.vertex_at(place);
        if (vertex == no_id) continue;
        place = end_of(network.arcs(vertex)[rng.below(network.degree(vertex))]);
    }
    return places;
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

/// Adds spatstat's statistics, which put an event above all its ties, and the AUC, which it
/// returns.
double add_published(const Spread& spread, std::span<const EventValue> values, double n,
                     Record& summary) {
    std::vector<double> sum, ranks, top_ranks;
    double before = 0.0, kolmogorov = 0.0;
    for (const auto& [value, share] : values) {
        const auto [below, up_to] = spread.shares(value);
        sum.push_back(share * value);
        ranks.push_back(share * (below + up_to) / 2.0);
        top_ranks.push_back(share * up_to);
        kolmogorov = std::max({kolmogorov, up_to - before / n, (before + share) / n - up_to});
        before += share;
    }
    const double auc = accurate_sum(ranks) / n;
    const double top_rank = accurate_sum(top_ranks) / n;
    summary
        .set("berman_z1", (accurate_sum(sum) - n * spread.mean()) /
                              std::sqrt(n * (spread.variance() + spread.mean() * spread.mean())))
        .set("berman_z2", std::sqrt(12.0 * n) * (top_rank - 0.5))
        .set("ks", kolmogorov)
        .set("auc", auc)
        .set("auc_ties_above", top_rank);
    return auc;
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

Table roc_table(const Spread& spread, std::span<const EventValue> values, double n) {
    std::vector<double> roads{0.0}, events{0.0};
    double counted = 0.0;
    for (auto run = values.rbegin(); run != values.rend();) {
        const double value = run->value;
        const double above = counted;
        for (; run != values.rend() && run->value == value; ++run) counted += run->share / n;
        if (run != values.rend() && counted - events.back() < 0.002 - 1e-9) continue;
        const auto [below, up_to] = spread.shares(value);
        roads.insert(roads.end(), {1.0 - up_to, 1.0 - below});
        events.insert(events.end(), {above, std::min(counted, 1.0)});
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

/// The design effect that the tests allow for. A null that the user stated gets none, unless it is
/// an intensity, which only sets the baseline for the covariate.
double allowed_effect(Context& context, const NullModel& null, double found, bool is_stated) {
    if (found == 1.0) return 1.0;
    const bool is_allowed = !context.literal() && (!is_stated || null.intensity);
    context.warn(fmt::format(
        "the events vary from place to place beyond what the curve explains, which multiplies "
        "variances by {}; {}",
        rounded_text(found),
        is_allowed ? "the bands and tests allow for that (--literal turns this off)"
                   : "the bands and tests take them as independent, and overstate the evidence"));
    return is_allowed ? found : 1.0;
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
        !request.monte_carlo.null.empty());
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

    const double bandwidth = request.bandwidth.value_or(rho_bandwidth(spread, values));
    if (bandwidth * 1e4 < spread.high() - spread.low())
        throw UsageError("--bandwidth is under a ten-thousandth of the covariate's range, {}",
                         rounded_text(spread.high() - spread.low()));
    std::vector<double> z = counting_from(0, request.steps + 1);
    for (double& value : z)
        value = std::lerp(spread.low(), spread.high(), value / as_double(request.steps));
    const RhoCurve curve = estimate_rho(spread, values, z, bandwidth, request.method, effect);
    Findings findings{context.new_result("rho"), {}};
    Table table;
    table.set("z", z);
    table.set("rho", curve.rho);
    table.set("lower", curve.lower);
    table.set("upper", curve.upper);
    findings.result.add_main_table("rho", std::move(table));
    findings.result.add_table("roc", roc_table(spread, values, n));

    Record& summary = findings.result.summary;
    const double auc = add_published(spread, values, n, summary);
    summary.set("p_value", p_values.back());
    Record tests;
    for (std::size_t test = 0; test < observed.size(); ++test)
        tests.set(test_names[test],
                  Record().set("statistic", observed[test]).set("p_value", p_values[test]));
    summary.set("tests", tests)
        .set("covariate", request.covariate)
        .set("bandwidth", bandwidth)
        .set("rho_null", n / spread.total())
        .set("design_effect", effect)
        .set("null", null.name)
        .set("simulations", monte_carlo.count());
    findings.report = describe(request.covariate, null, p_values.back(), auc, bandwidth);
    return findings;
}

}  // namespace lnet::rho
