#include "space_time.hpp"

#include <numeric>

#include "base/text.hpp"
#include "montecarlo/adjust.hpp"

namespace lnet::kfunc {
namespace {

void test_each_event(Context& context, const Metric& metric, const Options& request,
                     const PatternSource& patterns, Findings& findings) {
    const MarkedPattern& observed = patterns.observed();
    const PairedEvents paired = observed.paired();
    const auto excess = [&](const PairedEvents& events, std::span<const double> times) {
        return local_excess(metric, events, times, observed.times, request.options, observed.axis);
    };
    const std::vector<double> scores = excess(paired, observed.times).score;
    std::vector<double> tallies(scores.size(), 0.0);
    const Replicates maxima = context.simulate(
        request.monte_carlo, 1, tallies, [&](Rng& rng, std::span<double> as_large) {
            const MarkedPattern drawn = patterns.draw(rng);
            LocalExcess shuffled = excess(paired, drawn.times);
            // At its new time an event has other roads around it.
            if (paired.dates) shuffled.score = excess(drawn.paired(), drawn.times).score;
            tally_as_large(scores, shuffled.at_own_time, 1e-10, as_large);
            return std::vector{std::accumulate(shuffled.score.begin(), shuffled.score.end(), 0.0,
                                               [](double a, double b) { return std::fmax(a, b); })};
        });
    auto [p_values, adjusted] = max_statistic_tests(scores, tallies, maxima.column(0));
    std::size_t flagged = 0;
    for (const double p_value : adjusted) flagged += p_value <= request.envelope.alpha ? 1U : 0U;
    Result& result = findings.result;
    result.summary.set("significant_events", flagged);
    result.add_column("events", "_p_value", std::move(p_values));
    result.add_column("events", "_p_adjusted", std::move(adjusted));
    findings.report.push_back(fmt::format(
        "Allowing for the number of tests, {} more neighbours in space and time than shuffled "
        "times would give.",
        count_of(flagged, "event has", "events have")));
}

}  // namespace

void check_space_time(const Options& request) {
    const MonteCarlo& plan = request.monte_carlo;
    if (request.t_max && request.local && plan.count() > 0 && !plan.null.empty() &&
        plan.null != "relabel")
        throw UsageError("--local with --t-max is tested by --null relabel only");
}

void add_space_time(Context& context, const Metric& metric, const Options& request,
                    const PatternSource& patterns, Findings& findings) {
    const MarkedPattern& observed = patterns.observed();
    findings.result.summary.set("t_max", observed.axis.t_max)
        .set("t_bandwidth", request.t_bandwidth.value_or(missing));
    if (request.t_bandwidth) {
        findings.report.front() +=
            fmt::format(" It allows for trend and seasons, smoothed with a bandwidth of {}.",
                        duration_text(*request.t_bandwidth));
    }
    if (!request.local) return;
    findings.result.add_column("events", "_local",
                               local_space_time_k(metric, observed.paired(), observed.times,
                                                  request.options, observed.axis));
    if (request.monte_carlo.count() > 0)
        test_each_event(context, metric, request, patterns, findings);
}

}  // namespace lnet::kfunc
