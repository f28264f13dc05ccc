#include "report.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace lnet::kfunc {
namespace {

/// In space and time, those of the shortest lag that has any.
std::string ranges_text(const KCurves& curves, const std::vector<KDeparture>& departures,
                        bool clustered) {
    std::vector<std::string> ranges;
    double lag = 0.0;
    for (const KDeparture& run : departures) {
        if (run.is_clustered != clustered || (!ranges.empty() && run.t != lag)) continue;
        lag = run.t;
        const std::string from = length_text(run.from, curves.unit);
        ranges.push_back(run.from == run.to
                             ? "at " + from
                             : "from " + from + " to " + length_text(run.to, curves.unit));
    }
    return join(ranges, " and ") +
           (ranges.empty() || curves.t.empty()
                ? ""
                : fmt::format(" (at {} days, the shortest lag that shows it)", rounded_text(lag)));
}

std::string second_type(const Options& request) {
    return request.stat == KStatistic::dot ? "any type"
           : request.marks.to.empty()      ? "the other types"
                                           : request.marks.to;
}

/// What a departure means, as "<opening> <above or below> <ranges>".
struct Wording {
    std::string opening, above, below;
};

Wording wording(const Options& request, const NullModel& null) {
    const std::string than = fmt::format("than {} would give", null_subject(request, null));
    const std::string& from = request.marks.from;
    if (request.stat == KStatistic::connect) {
        return {fmt::format("A pair is of {} and {}", from, second_type(request)),
                "more often " + than, "less often " + than};
    }
    if (!request.marks.mark.empty() || request.t_max) {
        const std::string neighbours = fmt::format(
            "neighbours{}{} {}", request.marks.mark.empty() ? "" : " of " + second_type(request),
            request.t_max ? " in space and time" : "", than);
        return {request.marks.mark.empty() ? "The events have" : "Events of " + from + " have",
                "more " + neighbours, "fewer " + neighbours};
    }
    // Few pairs at one distance need not mean even spacing: clusters leave such gaps too.
    if (request.stat == KStatistic::pcf)
        return {"There are", "more pairs " + than, "fewer pairs " + than};
    const bool is_even = null.kind == NullModel::Kind::csr;
    return {"The events are", "more clustered than " + null.words,
            (is_even ? "more evenly spaced than " : "less clustered than ") + null.words};
}

std::string conclusion(const Options& request, const KCurves& curves, const NullModel& null) {
    const std::string p = p_text(curves.envelope->p_value);
    if (curves.envelope->p_value > request.envelope.alpha) {
        return fmt::format(
            "There is no evidence that the function differs from what {} would give at distances "
            "up to {}, {}.",
            null_subject(request, null), length_text(curves.r.back(), curves.unit), p);
    }
    const Wording words = wording(request, null);
    const std::vector<KDeparture> departures = find_k_departures(request, curves);
    std::vector<std::string> findings;
    for (const bool above : {true, false}) {
        const std::string ranges = ranges_text(curves, departures, above);
        if (!ranges.empty()) findings.push_back((above ? words.above : words.below) + " " + ranges);
    }
    if (findings.empty()) {
        return fmt::format(
            "The function differs from what {} would give, {}, but at no single distance clearly.",
            null_subject(request, null), p);
    }
    return fmt::format("{} {}, {}.", words.opening, join(findings, ", and "), p);
}

/// Other possible causes of a rejection.
std::string caution(const Options& request, const NullModel& null) {
    if (null.kind == NullModel::Kind::relabel) return "";
    if (null.kind == NullModel::Kind::independent_types)
        return "Types that follow the same cause, such as traffic, are not independent.";
    if (request.t_max)
        return "This null moves the events too, so clustering in space alone can reject it; --null "
               "relabel asks about time only.";
    if (request.marks.mark.empty()) return "";
    const bool is_cross = request.stat != KStatistic::dot && request.stat != KStatistic::connect;
    return fmt::format(
        "This null moves all the events, so their clustering alone can reject it. --null relabel "
        "asks whether the types lie differently{}.",
        is_cross && request.lambda.empty() ? ", and --null independent whether they are related"
                                           : "");
}

std::string ratio_table(const Options& request, const KCurves& curves) {
    std::string text =
        fmt::format("  {:>12} {:>11} {:>11} {:>7}", request.is_smoothed() ? "at" : "within",
                    "observed", "expected", "ratio");
    const auto cell = [](double value) { return std::isfinite(value) ? rounded_text(value) : "-"; };
    const std::size_t lags = curves.r.size() / (request.options.steps + 1);
    std::size_t shown = 0;
    for (const std::size_t percent : {5U, 10U, 25U, 50U, 100U}) {
        const std::size_t row =
            (std::max<std::size_t>(1, request.options.steps * percent / 100) + 1) * lags - 1;
        if (std::exchange(shown, row) == row) continue;
        text +=
            fmt::format("\n  {:>12} {:>11} {:>11} {:>7}", length_text(curves.r[row], curves.unit),
                        cell(curves.observed[row]), cell(curves.expected[row]),
                        cell(curves.observed[row] / curves.expected[row]));
    }
    return text;
}

std::string title(const Options& request) {
    if (request.stat == KStatistic::j) return "J function";
    std::string name = request.stat == KStatistic::pcf       ? "Pair correlation"
                       : request.stat == KStatistic::connect ? "Mark connection"
                       : request.t_max                       ? "Space-time K function"
                                                             : "K function";
    const MarkChoice& marks = request.marks;
    if (marks.mark.empty()) return name;
    return fmt::format("{} from {} to {},", name, marks.from,
                       request.stat == KStatistic::dot ? "all"
                       : marks.to.empty()              ? "the rest"
                                                       : marks.to);
}

std::string reading(const Options& request) {
    if (request.stat == KStatistic::j)
        return "J is below 1 where events are nearer each other than other places are to them.";
    if (request.stat == KStatistic::connect)
        return "This is the chance that two events so far apart are of those two types.";
    const std::string others = request.marks.mark.empty()
                                   ? "other events"
                                   : fmt::format("events of {}, around one of {},",
                                                 second_type(request), request.marks.from);
    if (request.stat == KStatistic::pcf)
        return fmt::format("A ratio of 2 means twice as many {} at that distance as expected.",
                           others);
    return fmt::format(
        "A ratio of 2 means twice as many {} within that distance{} as expected. K adds up over "
        "distance, so an excess at short range also lifts it at longer ones.",
        others, request.t_max ? fmt::format(" and {} days", *request.t_max) : "");
}

}  // namespace

std::string null_subject(const Options& request, const NullModel& null) {
    return request.t_max && null.kind == NullModel::Kind::relabel ? "shuffled times"
                                                                  : null.subject();
}

std::vector<KDeparture> find_k_departures(const Options& request, const KCurves& curves) {
    std::vector<KDeparture> departures;
    const std::size_t lags = curves.r.size() / (request.options.steps + 1);
    for (std::size_t lag = 0; lag < lags && curves.envelope; ++lag) {
        std::vector<double> observed;
        Envelope band;
        for (std::size_t row = lag; row < curves.r.size(); row += lags) {
            observed.push_back(std::isnan(curves.observed[row]) ? curves.envelope->lower[row]
                                                                : curves.observed[row]);
            band.lower.push_back(curves.envelope->lower[row]);
            band.upper.push_back(curves.envelope->upper[row]);
        }
        for (const Departure& run : find_departures(observed, band)) {
            departures.push_back({curves.r[run.first * lags], curves.r[run.last * lags],
                                  curves.t.empty() ? 0.0 : curves.t[lag],
                                  run.above != (request.stat == KStatistic::j)});
        }
    }
    return departures;
}

Report describe_k(const Document& document, const Options& request, const KCurves& curves,
                  const NullModel& null, std::size_t simulations) {
    Report report{fmt::format("{} of {} on {} of network, up to {}{}{}{}{}.", title(request),
                              count_of(document.events().size(), "event"),
                              length_text(document.network().total_length(), document.unit()),
                              length_text(curves.r.back(), curves.unit),
                              request.r_max ? "" : " (chosen from the network; see --r-max)",
                              request.t_max ? fmt::format(" and {} days", *request.t_max) : "",
                              request.metric == "path" ? "" : ", by the metric " + request.metric,
                              request.lambda.empty() ? "" : ", allowing for " + request.lambda)};
    if (curves.envelope) {
        report.push_back(fmt::format("{} That is one test over all distances, from {}.{}",
                                     conclusion(request, curves, null),
                                     count_of(simulations, "simulation"),
                                     request.envelope.band == Band::global
                                         ? ""
                                         : " The band is pointwise: chance alone will leave it "
                                           "somewhere more often than its level says."));
        const bool rejects = curves.envelope->p_value <= request.envelope.alpha;
        for (const std::string& note : {null.details, rejects ? caution(request, null) : ""}) {
            if (!note.empty()) report.push_back(note);
        }
    } else {
        report.emplace_back(
            "No test was made: add --sim 999 to learn whether the difference could be chance.");
    }
    report.push_back(ratio_table(request, curves));
    report.push_back(reading(request));
    return report;
}

}  // namespace lnet::kfunc
