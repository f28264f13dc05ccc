#include "kfunc/report.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace lnet {
namespace {

std::string ranges_text(const KCurves& curves, const std::vector<Departure>& departures, bool above,
                        Unit unit) {
    std::vector<std::string> ranges;
    for (const Departure& run : departures) {
        if (run.above != above) continue;
        const std::string from = length_text(curves.r[run.first], unit);
        ranges.push_back(run.first == run.last
                             ? "at " + from
                             : "from " + from + " to " + length_text(curves.r[run.last], unit));
    }
    return join(ranges, " and ");
}

std::string conclusion(const KCurves& curves, const Envelope& envelope, double alpha,
                       const std::string& null, Unit unit) {
    const std::string p = cli::p_text(envelope.p_value);
    if (envelope.p_value > alpha) {
        return fmt::format(
            "There is no evidence that the events differ from {} at distances up to {}, {}.", null,
            length_text(curves.r.back(), unit), p);
    }
    const std::vector<Departure> departures = find_departures(curves.observed, envelope);
    std::vector<std::string> findings;
    for (const bool above : {true, false}) {
        const std::string ranges = ranges_text(curves, departures, above, unit);
        if (ranges.empty()) continue;
        findings.push_back(
            fmt::format("more {} than {} {}", above ? "clustered" : "evenly spaced", null, ranges));
    }
    if (findings.empty()) {
        return fmt::format("The events differ from {}, {}, but at no single distance clearly.",
                           null, p);
    }
    return fmt::format("The events are {}, {}.", join(findings, ", and "), p);
}

std::string ratio_table(const KCurves& curves, Unit unit) {
    std::string text =
        fmt::format("  {:>12} {:>11} {:>11} {:>7}", "within", "observed K", "expected", "ratio");
    const std::size_t steps = curves.r.size() - 1;
    std::size_t shown = 0;
    for (const std::size_t percent : {5U, 10U, 25U, 50U, 100U}) {
        const std::size_t step = std::max<std::size_t>(1, steps * percent / 100);
        if (step == shown) continue;
        shown = step;
        const double expected = curves.expected[step];
        text += fmt::format("\n  {:>12} {:>11} {:>11} {:>7}", length_text(curves.r[step], unit),
                            rounded_text(curves.observed[step]), rounded_text(expected),
                            expected > 0.0 ? rounded_text(curves.observed[step] / expected) : "-");
    }
    return text;
}

}  // namespace

cli::Report describe_k(const Document& document, const KRequest& request, const KCurves& curves,
                       const std::string& null, std::size_t simulations) {
    const Unit unit = document.unit();
    cli::Report report{fmt::format(
        "K function of {} on {} of network, up to {}{}{}.",
        count_of(document.events().size(), "event"),
        length_text(document.network().total_length(), unit), length_text(curves.r.back(), unit),
        request.r_max ? "" : " (chosen from the network; see --r-max)",
        request.lambda.empty() ? "" : ", allowing for " + request.lambda)};
    if (curves.envelope) {
        report.push_back(
            fmt::format("{} That is one test over all distances, from {}.{}",
                        conclusion(curves, *curves.envelope, request.envelope.alpha, null, unit),
                        count_of(simulations, "simulation"),
                        request.envelope.band == Band::global
                            ? ""
                            : " The band is pointwise: chance alone will leave it somewhere more "
                              "often than its level says."));
    } else {
        report.emplace_back(
            "No test was made: add --sim 999 to learn whether the difference could be chance.");
    }
    report.push_back(ratio_table(curves, unit));
    report.emplace_back(
        "A ratio of 2 means twice as many other events within that distance as expected. K adds up "
        "over distance, so clustering at short range also lifts it at longer ones.");
    return report;
}

}  // namespace lnet
