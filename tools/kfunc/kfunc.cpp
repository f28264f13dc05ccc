#include "kfunc.hpp"

#include "base/text.hpp"
#include "columns/open_roads.hpp"
#include "methods/kfunc/expected_k.hpp"
#include "methods/kfunc/relatives.hpp"
#include "montecarlo/adjust.hpp"
#include "patterns.hpp"
#include "report.hpp"
#include "space_time.hpp"

namespace lnet::kfunc {
namespace {

void check_options(const Options& request) {
    const std::string stat = "--stat " + name_of(k_statistics, request.stat);
    const bool is_j = request.stat == KStatistic::j;
    const auto allow = [&](const std::string& flag, bool is_set, bool allowed) {
        if (is_set && !allowed) throw UsageError("{} does not go with {}", flag, stat);
    };
    allow("--bandwidth", request.bandwidth.has_value(), request.is_smoothed());
    allow("--lambda-min", request.lambda_min.has_value(), is_j);
    allow("--grid", request.grid.has_value(), is_j);
    allow("--mark", !request.marks.mark.empty(), !is_j);
    allow("--metric", request.metric != "path", !is_j);
    allow("--correction", request.options.correction != Correction::ang, !is_j);
    allow("--to", !request.marks.to.empty(), request.stat != KStatistic::dot);
    allow("--t-max", request.t_max.has_value(), request.is_cumulative());
    allow("--local", request.local, request.is_cumulative());
    if (request.expects_exactly && request.options.correction != Correction::none)
        throw UsageError("--exact-expected needs --correction none");
    allow("--region", request.regions.count > 0, !is_j);
    if (request.regions.count > 0 && (request.t_max || request.local))
        throw UsageError("--region does not go with --t-max or --local");
    const bool needs_marks = request.stat == KStatistic::cross || request.stat == KStatistic::dot ||
                             request.stat == KStatistic::connect;
    if (needs_marks && request.marks.mark.empty())
        throw UsageError("{} needs --mark and --from", stat);
    if (request.monte_carlo.null == "independent") {
        allow("--null independent", true,
              request.stat != KStatistic::dot && request.stat != KStatistic::connect && !is_j);
        if (request.t_max || !request.lambda.empty())
            throw UsageError("--null independent does not go with --t-max or --lambda");
    }
    check_space_time(request);
    if (request.t_max && request.options.steps * request.t_steps > 200'000)
        throw UsageError("--steps times --t-steps must be at most 200,000");
}

/// The statistic that was asked for, with its settings fixed by the observed pattern.
class CurveEstimator {
public:
    CurveEstimator(const Metric& metric, const Options& request, const MarkedPattern& observed)
        : metric_(metric), request_(request) {
        if (request.stat != KStatistic::j) return;
        nearest_.emplace(metric, request.options,
                         request.grid.value_or(
                             std::clamp<std::size_t>(2 * observed.events.size(), 256, 200'000)));
        const std::vector<double> weights = inverse_intensities(observed);
        least_ =
            request.lambda_min.value_or(1.0 / *std::max_element(weights.begin(), weights.end()));
    }

    [[nodiscard]] NearestFunctions nearest(const MarkedPattern& pattern,
                                           const Progress& progress = {}) const {
        std::vector<double> shares = inverse_intensities(pattern);
        for (double& share : shares) share *= least_;
        return (*nearest_)(pattern.events, shares, progress);
    }

    [[nodiscard]] std::vector<double> operator()(const MarkedPattern& pattern,
                                                 const Progress& progress = {}) const {
        const KOptions& options = request_.options;
        if (nearest_) return nearest(pattern).j;
        if (request_.t_max)
            return space_time_k(metric_, pattern.paired(), pattern.times, options, pattern.axis,
                                progress);
        std::vector<double> g = of_pairs(pattern.paired(), progress);
        if (request_.stat != KStatistic::connect) return g;
        PairedEvents all(pattern.events, pattern.intensity);
        all.dates = {pattern.paths, pattern.days};
        const std::vector<double> of_all = of_pairs(all, {});
        const double chance = pattern.share(from_role) * pattern.share(to_role);
        for (std::size_t step = 0; step < g.size(); ++step)
            g[step] = of_all[step] > 1e-12 ? chance * g[step] / of_all[step] : missing;
        return g;
    }

private:
    /// K or the pair correlation. A region has the pairs whose first event is in it.
    [[nodiscard]] std::vector<double> of_pairs(const PairedEvents& paired,
                                               const Progress& progress) const {
        const KOptions& options = request_.options;
        const auto curve = [&](const PairedEvents& some) {
            return request_.is_cumulative()
                       ? k_function(metric_, some, options, progress)
                       : pair_correlation(metric_, some, options, *request_.bandwidth, progress);
        };
        if (request_.regions.count == 0) return curve(paired);
        return request_.regions.sum(options.steps + 1, [&](const std::vector<bool>& is_own) {
            PairedEvents own = paired;
            for (std::size_t event = 0; event < own.events.size(); ++event)
                own.from[event] = is_own[own.events[event].edge] ? own.from[event] : 0.0;
            const double divisor = pair_divisor(metric_.network(), own, options);
            std::vector<double> values = curve(own);
            const double share = divisor < infinity
                                     ? divisor / pair_divisor(metric_.network(), paired, options)
                                     : 0.0;
            for (double& value : values) value *= share;
            return values;
        });
    }

    [[nodiscard]] std::vector<double> inverse_intensities(const MarkedPattern& pattern) const {
        const double even = as_double(pattern.events.size()) / metric_.network().total_length();
        return PairedEvents(pattern.events, pattern.intensity.empty()
                                                ? std::vector(pattern.events.size(), even)
                                                : pattern.intensity)
            .from;
    }

    const Metric& metric_;
    const Options& request_;
    std::optional<NearestEstimator> nearest_;
    double least_ = 0.0;
};

/// The rows' r and t, and the value for random events where theory gives one.
KCurves lay_out(const NamedMetric& metric, const Options& request, const MarkedPattern& observed) {
    const KOptions& options = request.options;
    const bool is_corrected = options.correction == Correction::ang;
    KCurves curves;
    for (const double r : options.distances()) {
        for (std::size_t lag = 0; lag <= (request.t_max ? request.t_steps : 0); ++lag) {
            curves.r.push_back(r);
            if (request.t_max)
                curves.t.push_back(*request.t_max * as_double(lag) / as_double(request.t_steps));
            curves.expected.push_back(request.stat == KStatistic::connect
                                          ? observed.share(from_role) * observed.share(to_role)
                                      : !is_corrected            ? missing
                                      : !request.is_cumulative() ? 1.0
                                      : request.t_max            ? r * curves.t.back()
                                                                 : r);
        }
    }
    curves.unit = metric.unit;
    return curves;
}

/// Returns how the expectation was found.
std::string add_theory(Context& context, const NamedMetric& metric, const Options& request,
                       const MarkedPattern& observed, KCurves& curves) {
    const Network& network = metric.metric->network();
    if (!std::isnan(curves.expected[0])) {
        if (const double share =
                metric.is_path() ? share_out_of_reach(network, request.options.r_max) : 0.0;
            share > 0.02) {
            context.warn(fmt::format(
                "from about {} of the network nothing is as far away as --r-max, so even random "
                "events fall short of what is expected; --sim allows for that",
                percent_text(share)));
        }
        return request.is_cumulative() && !request.t_max ? "r" : "theory";
    }
    if (!metric.is_path() || !request.is_cumulative() || request.t_max ||
        observed.paths != nullptr) {
        context.warn(
            "with --correction none, what to expect depends on the network, and is null; --sim "
            "finds it");
        return "none";
    }
    // K varies less with more events, so its expectation must then be more precise.
    const double budget = request.expects_exactly
                              ? infinity
                              : std::clamp(60.0 * as_double(observed.events.size()), 1e6, 3e7);
    MeanDiscLength mean = mean_disc_length(network, request.options, budget);
    curves.expected = std::move(mean.length);
    return mean.exact ? "mean disc length" : "mean disc length over a sample of edges";
}

void add_test(Context& context, const Options& request, const CurveEstimator& curve,
              const PatternSource& patterns, KCurves& curves) {
    // Where a curve is undefined it takes the theoretical value, which is no evidence either way.
    const auto filled = [&](std::vector<double> values) {
        for (std::size_t at = 0; at < values.size(); ++at)
            values[at] = std::isnan(values[at]) ? curves.expected[at] : values[at];
        return values;
    };
    context.check_resolution(request.monte_carlo, request.envelope.alpha);
    const Replicates simulated =
        context.simulate(request.monte_carlo, curves.r.size(),
                         [&](Rng& rng) { return filled(curve(patterns.draw(rng))); });
    curves.envelope = envelope_test(filled(curves.observed), simulated, request.envelope);
    curves.expected = simulated.mean();
}

void add_local(Context& context, const Metric& metric, const Options& request,
               const PatternSource& patterns, std::size_t simulations, Findings& findings) {
    const PairedEvents observed = patterns.observed().paired();
    const std::vector<double> values = local_k(metric, observed, nullptr, request.options,
                                               context.progress("counting neighbours"));
    findings.result.add_column("events", "_local", values);
    if (simulations == 0) return;
    std::vector<double> tallies(values.size(), 0.0);
    const Replicates maxima = context.simulate(
        request.monte_carlo, 1, tallies, [&](Rng& rng, std::span<double> as_large) {
            const MarkedPattern pattern = patterns.draw(rng);
            PairedEvents drawn = pattern.paired();
            double largest = 0.0;
            for (const double value : local_k(metric, drawn, nullptr, request.options))
                largest = std::fmax(largest, value);
            const bool stays = patterns.null().kind == NullModel::Kind::relabel;
            if (stays) {
                drawn.from = observed.from;
                drawn.dates = observed.dates;
            }
            const std::vector<double> around =
                local_k(metric, drawn, stays ? nullptr : &observed, request.options);
            tally_as_large(values, around, 1e-10, as_large);
            return std::vector{largest};
        });
    LocalTests tests = max_statistic_tests(values, tallies, maxima.column(0));
    const auto significant = static_cast<std::size_t>(
        std::count_if(tests.p_adjusted.begin(), tests.p_adjusted.end(),
                      [&](double p) { return p <= request.envelope.alpha; }));
    findings.result.add_column("events", "_p_value", std::move(tests.p_value));
    findings.result.add_column("events", "_p_adjusted", std::move(tests.p_adjusted));
    findings.result.summary.set("significant_events", significant);
    findings.report.push_back(fmt::format(
        "Allowing for the number of tests, {} more neighbours than {} would give.",
        count_of(significant, "event has", "events have"), null_subject(request, patterns.null())));
}

Table as_table(const KCurves& curves) {
    const Column nulls = Column::of_nulls(curves.r.size());
    Table table;
    table.set("r", curves.r);
    table.set("observed", curves.observed);
    table.set("expected", curves.expected);
    table.set("lower", curves.envelope ? Column(curves.envelope->lower) : nulls);
    table.set("upper", curves.envelope ? Column(curves.envelope->upper) : nulls);
    if (!curves.t.empty()) table.set("t", curves.t);
    return table;
}

void summarise(const Options& request, const KCurves& curves, Record& summary) {
    const KOptions& options = request.options;
    std::vector<Record> departures;
    for (const KDeparture& run : find_k_departures(request, curves)) {
        departures.emplace_back()
            .set("from", run.from)
            .set("to", run.to)
            .set("direction", run.is_clustered ? "clustered" : "regular");
        if (request.t_max) departures.back().set("t", run.t);
    }
    summary.set("p_value", curves.envelope ? curves.envelope->p_value : missing)
        .set("stat", name_of(k_statistics, request.stat))
        .set("metric", request.metric)
        .set("r_max", options.r_max)
        .set("steps", options.steps)
        .set("correction", options.correction == Correction::ang ? "ang" : "none")
        .set("coincident", options.coincident == Coincident::count ? "count" : "ignore")
        .set_or_null("lambda", request.lambda)
        .set("envelope", request.envelope.band == Band::global ? "global" : "pointwise")
        .set("alpha", request.envelope.alpha)
        .set("departures", departures);
    if (request.is_smoothed()) summary.set("bandwidth", *request.bandwidth);
}

}  // namespace

Findings analyse(const Document& document, const Options& given, Context& context) {
    Options request = given;
    const MonteCarlo& monte_carlo = request.monte_carlo;
    request.options.steps = request.steps.value_or(request.t_max ? 20 : 100);
    check_options(request);
    require_pairs(document.events().size());
    const NamedMetric metric = read_metric(document, request.metric);
    context.check_units(metric.unit);
    request.options.r_max = request.r_max ? *request.r_max : metric.metric->usual_radius();
    request.bandwidth = request.bandwidth.value_or(request.options.r_max / 25.0);
    if (const double ratio = request.options.r_max / *request.bandwidth;
        ratio > 1000.0 || ratio < 0.01)
        throw UsageError("--bandwidth must be from a thousandth of --r-max to a hundred times it");

    const std::unique_ptr<DatedEvents> dated =
        read_dated_events(document, context.warner(), &metric);
    if (dated && request.stat == KStatistic::j) {
        // F is measured from places, which have no dates.
        dated->paths.reset();
        warn_of_all_roads(document, "the distances of J", context.warner());
    }
    const PatternSource patterns(context, document, request, dated.get());
    const CurveEstimator curve(*metric.metric, request, patterns.observed());
    KCurves curves = lay_out(metric, request, patterns.observed());
    NearestFunctions nearest;
    if (request.stat == KStatistic::j)
        nearest = curve.nearest(patterns.observed(), context.progress("counting pairs"));
    curves.observed = request.stat == KStatistic::j
                          ? nearest.j
                          : curve(patterns.observed(), context.progress("counting pairs"));
    if (std::any_of(curves.observed.begin(), curves.observed.end(),
                    [](double value) { return std::isnan(value); })) {
        context.warn(
            request.stat == KStatistic::j
                ? "J is null at distances that no event is from every dead end, or at which F is 1"
                : "the function is null at distances that no pair is near");
    }
    if (monte_carlo.count() > 0) {
        metric.metric->expect_searches_from(
            request.options.r_max, as_double(monte_carlo.count() * document.events().size()),
            patterns.sample_places());
        add_test(context, request, curve, patterns, curves);
    }
    const std::string expected =
        monte_carlo.count() > 0 ? "mean of simulations"
                                : add_theory(context, metric, request, patterns.observed(), curves);

    Findings findings{context.new_result("kfunc"),
                      describe_k(document, request, curves, patterns.null(), monte_carlo.count())};
    if (patterns.observed().paths != nullptr) findings.report.emplace_back(dated_paths_text);
    Table table = as_table(curves);
    if (request.stat == KStatistic::j) {
        table.set("f", nearest.f);
        table.set("g", nearest.g);
    }
    findings.result.add_main_table("kfunc", std::move(table));
    summarise(request, curves, findings.result.summary);
    findings.result.summary.set("events", document.events().size())
        .set("expected", expected)
        .set("simulations", monte_carlo.count())
        .set_flag("lambda_estimated_anew", patterns.estimates_anew())
        .set("null", patterns.null().name);
    if (request.t_max) add_space_time(context, *metric.metric, request, patterns, findings);
    if (request.local && !request.t_max)
        add_local(context, *metric.metric, request, patterns, monte_carlo.count(), findings);
    return findings;
}

}  // namespace lnet::kfunc
