#include "orient.hpp"

#include "base/text.hpp"
#include "comparison.hpp"
#include "fit.hpp"
#include "methods/orient/circle.hpp"
#include "network/scale.hpp"
#include "null_choice.hpp"

namespace lnet::orient {
namespace {

void check_options(const Options& request) {
    const bool by_pairs = request.method == Method::pairs;
    if ((by_pairs || request.fit) && request.pairs.r_min >= request.pairs.r_max)
        throw UsageError("--r-min must be below --r-max, which is {}", request.pairs.r_max);
    if (request.cross && request.marks.mark.empty())
        throw UsageError("--cross needs --mark and --from");
    if (request.fit && !request.marks.mark.empty())
        throw UsageError("--fit is of all the events, and takes no --mark");
    if (request.compare_nulls && (by_pairs || !request.marks.mark.empty()))
        throw UsageError("--compare-nulls is for --method neighbour, without --mark");
}

/// Runs of angles outside the envelope; one that passes east is one run.
std::vector<Departure> find_arcs(const AngleComparison& comparison) {
    if (!comparison.envelope) return {};
    std::vector<double> ratio = comparison.ratio;
    Envelope envelope = *comparison.envelope;
    for (std::size_t at = 0; at < whole_degrees; ++at) {
        if (std::isnan(ratio[at])) ratio[at] = envelope.lower[at] = envelope.upper[at] = 0.0;
    }
    std::vector<Departure> arcs = find_departures(ratio, envelope);
    if (arcs.size() > 1 && arcs.front().first == 0 && arcs.back().last + 1 == whole_degrees &&
        arcs.front().above == arcs.back().above) {
        arcs.front().first = arcs.back().first;
        arcs.pop_back();
    }
    return arcs;
}

/// The angle of the largest excess over the expected. The ratio would be too noisy where little is
/// expected.
double peak_angle(const AngleComparison& comparison) {
    double best = missing;
    double highest = -infinity;
    for (std::size_t at = 0; at < whole_degrees; ++at) {
        const double excess = comparison.observed[at] - comparison.expected[at];
        if (excess > highest) best = as_double(at);
        highest = std::max(highest, excess);
    }
    return best;
}

void add_tables(const AngleComparison& comparison, Result& result) {
    const Column nulls = Column::of_nulls(whole_degrees);
    Table table;
    table.set("angle", counting_from(0, whole_degrees));
    table.set("observed", comparison.observed);
    table.set("expected", comparison.expected);
    table.set("ratio", comparison.ratio);
    table.set("lower", comparison.envelope ? Column(comparison.envelope->lower) : nulls);
    table.set("upper", comparison.envelope ? Column(comparison.envelope->upper) : nulls);
    result.add_main_table("orient", std::move(table));
    if (comparison.angular_k.empty()) return;

    std::vector<double> shares = comparison.angular_k;
    for (double& share : shares) share /= comparison.angular_k.back();
    Table cumulative;
    cumulative.set("angle", counting_from(0, whole_degrees + 1));
    cumulative.set("k", comparison.angular_k);
    cumulative.set("share", std::move(shares));
    result.add_table("cumulative", std::move(cumulative));
}

/// The four widest of those on one side of the envelope.
std::string arcs_text(std::vector<Departure> arcs, bool above) {
    std::erase_if(arcs, [&](const Departure& arc) { return arc.above != above; });
    std::ranges::stable_sort(arcs, std::greater(), [](const Departure& arc) {
        return (arc.last + whole_degrees - arc.first) % whole_degrees;
    });
    const std::size_t shown = std::min<std::size_t>(arcs.size(), 4);
    const std::size_t rest = arcs.size() - shown;
    arcs.resize(shown);
    std::ranges::sort(arcs, {}, &Departure::first);
    std::vector<std::string> parts;
    parts.reserve(shown);
    for (const Departure& arc : arcs) {
        parts.push_back(arc.first == arc.last ? fmt::format("at {}", arc.first)
                                              : fmt::format("from {} to {}", arc.first, arc.last));
    }
    if (parts.empty()) return "";
    return fmt::format("{} degrees{}", join(parts, ", "),
                       rest > 0 ? ", and in " + count_of(rest, "more arc") : "");
}

std::string conclusion(const Options& request, const AngleComparison& comparison,
                       const NullModel& null, double p_value) {
    const MarkChoice& marks = request.marks;
    const std::string second = marks.to.empty() ? "the rest" : marks.to;
    const bool differs = p_value <= request.envelope.alpha;
    const std::string claim =
        request.compares_types()
            ? fmt::format(" of {} differ from those of {}, beyond", marks.from, second)
        : request.cross ? fmt::format(" from {} to {} differ from", marks.from, second)
                        : " differ from";
    std::string text =
        fmt::format("{} directions{} what {}{} would give on these streets: {}, from {}.",
                    differs ? "The" : "There is no evidence that the", claim, null.subject(),
                    contains(null.words, ", ") ? "," : "", p_text(p_value),
                    count_of(request.monte_carlo.count(), "simulation"));
    for (const bool above : {true, false}) {
        const std::string arcs = arcs_text(find_arcs(comparison), above);
        if (!differs || arcs.empty()) continue;
        text += fmt::format(" Angles{} are too {} {}.",
                            request.compares_types() ? " of " + marks.from : "",
                            above ? "frequent" : "rare", arcs);
    }
    return text;
}

Report describe(const Document& document, const Options& request, const AngleComparison& comparison,
                const NullModel& null) {
    const Unit unit = document.unit();
    Report report{fmt::format(
        "Directions among {}, {}, smoothed over {} degrees. Angles run anticlockwise from east.",
        count_of(document.events().size(), "event"),
        request.method == Method::pairs
            ? fmt::format("for pairs {} to {} apart", length_text(request.pairs.r_min, unit),
                          length_text(request.pairs.r_max, unit))
            : fmt::format("to neighbour {}", request.k),
        rounded_text(comparison.bandwidth))};
    if (!comparison.envelope) {
        report.emplace_back(
            "No test was made, and the streets alone favour some angles: use --sim 199 to allow "
            "for them.");
        return report;
    }
    const double p_value = comparison.envelope->p_value;
    report.push_back(
        fmt::format("{} The strength is {} on a scale of 0 to 1, where the null gives {}.",
                    conclusion(request, comparison, null, p_value),
                    rounded_text(comparison.strength), rounded_text(comparison.null_strength)));
    if (!null.details.empty()) report.push_back(null.details);
    if (request.marks.mark.empty() && !null.intensity && p_value <= request.envelope.alpha)
        report.emplace_back("A few busy streets that run the same way can be the cause.");
    if (null.kind == NullModel::Kind::relabel && p_value <= request.envelope.alpha) {
        report.emplace_back(
            "Types that form clusters of their own can reject random labelling with no difference "
            "in direction; --null independent allows for that.");
    }
    return report;
}

/// Clusters of five whose neighbours are about as near as the events' own.
std::string matern_null(const Options& request, const AngleComparison& comparison) {
    return fmt::format("matern:radius={:.3g},size=5",
                       5.0 * comparison.distance / (as_double(request.k) - 0.31));
}

void compare_nulls(Context& context, const Document& document, Options request,
                   const AngleComparison& main, const DatedEvents* dated, Findings& findings) {
    request.bandwidth = main.bandwidth;
    const double spacing = document.network().total_length() / as_double(document.events().size());
    std::vector<Record> records;
    for (const std::string& name :
         {matern_null(request, main), fmt::format("inhibition:radius={:.3g}", spacing / 4.0)}) {
        const AngleComparison other = compare_angles(
            context, document, request, make_null(document, name, context.warner()), dated);
        const double difference = total_variation(other.expected, main.expected);
        findings.result.tables.front().table.set("expected_" + name.substr(0, name.find(':')),
                                                 other.expected);
        records.emplace_back()
            .set("null", name)
            .set("p_value", other.envelope->p_value)
            .set("strength", other.strength)
            .set("difference", difference);
        findings.report.push_back(fmt::format(
            "Against --null {}, whose own directions differ from the first null's by {}, {}.", name,
            rounded_text(difference), p_text(other.envelope->p_value)));
    }
    findings.result.summary.set("other_nulls", records);
}

}  // namespace

Findings analyse(const Document& document, const Options& given, Context& context) {
    Options request = given;
    const MonteCarlo& monte_carlo = request.monte_carlo;
    request.pairs.r_max = request.r_max ? *request.r_max : default_r_max(document.network());
    check_options(request);
    if (request.compare_nulls && monte_carlo.count() == 0)
        throw UsageError("--compare-nulls needs simulations");
    if (document.events().size() < 2) throw DataError("an angle needs at least two events");
    const std::unique_ptr<DatedEvents> dated = read_dated_events(document, context.warner());
    const NullModel null =
        choose_null(document, request, context.literal(),
                    dated_null_warner(document, dated.get(), monte_carlo.null, context.warner()));
    if (monte_carlo.count() > 0) warn_of_junctions(document, null, context.warner());
    context.check_resolution(request.monte_carlo, request.envelope.alpha);

    const AngleComparison comparison =
        compare_angles(context, document, request, null, dated.get());
    Findings findings{context.new_result("orient"), describe(document, request, comparison, null)};
    if (dated) findings.report.emplace_back(dated_paths_text);
    add_tables(comparison, findings.result);
    std::vector<Record> arcs;
    for (const Departure& arc : find_arcs(comparison))
        arcs.emplace_back()
            .set("from", arc.first)
            .set("to", arc.last)
            .set("direction", arc.above ? "more" : "fewer");
    findings.result.summary
        .set("p_value", comparison.envelope ? comparison.envelope->p_value : missing)
        .set("strength", comparison.strength)
        .set("bandwidth", comparison.bandwidth)
        .set("null_strength", comparison.null_strength)
        .set("peak", peak_angle(comparison))
        .set("arcs", arcs)
        .set("method", request.method == Method::pairs ? "pairs" : "neighbour")
        .set("neighbour_distance", comparison.distance)
        .set("null_neighbour_distance", comparison.null_distance)
        .set("simulations", monte_carlo.count())
        .set("null", null.name);
    if (request.method == Method::pairs)
        findings.result.summary.set("r_min", request.pairs.r_min).set("r_max", request.pairs.r_max);
    if (request.compare_nulls)
        compare_nulls(context, document, request, comparison, dated.get(), findings);
    if (request.fit)
        add_fit(document, request, context.literal(), dated ? dated->dates() : EventDates{},
                findings);
    return findings;
}

}  // namespace lnet::orient
