#include "kfunc/analysis.hpp"

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "inputs/intensity.hpp"
#include "inputs/null_model.hpp"
#include "kfunc/report.hpp"
#include "methods/kfunc/expected_k.hpp"
#include "network/scale.hpp"

namespace lnet {
namespace {

/// A column of events is used as it is. One of lixels or edges gives only the shape, so that
/// traffic volumes serve as well as a fitted intensity.
std::vector<double> intensity_at_events(cli::Tool& tool, const Document& document,
                                        const std::string& column) {
    if (column.empty()) return {};
    const double n = as_double(document.events().size());
    if (!document.has_column("events", column)) {
        if (surface_table(document, column).empty()) {
            throw DataError(
                "--lambda: events, lixels and edges have no column {}; those of events are: {}",
                in_quotes(column), list_names(document.table("events").names()));
        }
        return read_surface(document, column, n).at(document.events());
    }
    const std::vector<double>& intensity = non_negative_column(document, "events", column);
    if (document.owner_of("events", column) == column && document.tool_of(column) == "density") {
        tool.warn(fmt::format("{} includes each event's own kernel, which biases K low",
                              in_quotes(column)));
    }
    return intensity;
}

std::string null_name(const Document& document, const KRequest& request, const std::string& given) {
    const bool has_surface = !surface_table(document, request.lambda).empty();
    return given.empty() && has_surface ? "intensity:" + request.lambda : given;
}

/// The intensity that a simulated pattern's K allows for: the same one wherever that is known.
std::optional<Surface> intensity_for_simulations(cli::Tool& tool, const Document& document,
                                                 const KRequest& request, const NullModel& null) {
    if (request.lambda.empty()) return std::nullopt;
    const double n = as_double(document.events().size());
    if (!surface_table(document, request.lambda).empty()) {
        return document.has_column("events", request.lambda)
                   ? read_surface(document, request.lambda)
                   : read_surface(document, request.lambda, n);
    }
    tool.warn(fmt::format(
        "{} is known at the events only, so the simulations use the null's own intensity; the "
        "p-value holds only if the two agree. A column of lixels or edges avoids this",
        in_quotes(request.lambda)));
    return null.intensity.value_or(
        Surface(document.network(), n / document.network().total_length()));
}

std::vector<double> simulate_k(const Network& network, const KOptions& options,
                               const NullModel& null, const std::optional<Surface>& intensity,
                               Rng& rng) {
    const std::vector<Location> events = null.draw(rng);
    if (events.size() < 2) return std::vector<double>(options.steps + 1, 0.0);
    if (!intensity) return k_function(network, events, options);
    const std::vector<double> lambda = intensity->at(events);
    if (*std::min_element(lambda.begin(), lambda.end()) < 1e-150) {
        throw DataError("--null {} puts events where --lambda is zero; use a null that follows it",
                        null.name);
    }
    return k_function(network, events, options, lambda);
}

void add_test(cli::Tool& tool, const Document& document, const KRequest& request,
              const NullModel& null, KCurves& curves) {
    warn_of_heaping(document, null, tool.warner());
    tool.check_resolution(request.envelope.alpha);
    const std::optional<Surface> intensity =
        intensity_for_simulations(tool, document, request, null);
    const Replicates simulated = tool.simulate(curves.r.size(), [&](Rng& rng) {
        return simulate_k(document.network(), request.options, null, intensity, rng);
    });
    curves.expected = simulated.mean();
    curves.envelope = envelope_test(curves.observed, simulated, request.envelope);
}

/// Fills in the expectation for random events, and returns how it was found.
std::string add_theory(cli::Tool& tool, const Network& network, const KOptions& options,
                       KCurves& curves) {
    if (options.correction == Correction::none) {
        MeanDiscLength mean = mean_disc_length(network, options);
        curves.expected = std::move(mean.length);
        return mean.exact ? "mean disc length" : "mean disc length over a sample of edges";
    }
    curves.expected = curves.r;
    if (const double share = share_out_of_reach(network, options.r_max); share > 0.02) {
        tool.warn(fmt::format(
            "from about {} of the network nothing is as far away as --r-max, so even random events "
            "fall short of the expected K = r; --sim allows for that",
            percent_text(share)));
    }
    return "r";
}

Table as_table(const KCurves& curves) {
    const Column nulls = Column::of_nulls(curves.r.size());
    Table table;
    table.set("r", curves.r);
    table.set("observed", curves.observed);
    table.set("expected", curves.expected);
    table.set("lower", curves.envelope ? Column(curves.envelope->lower) : nulls);
    table.set("upper", curves.envelope ? Column(curves.envelope->upper) : nulls);
    return table;
}

std::vector<Record> departure_records(const KCurves& curves) {
    std::vector<Record> records;
    if (!curves.envelope) return records;
    for (const Departure& run : find_departures(curves.observed, *curves.envelope)) {
        records.emplace_back()
            .set("from", curves.r[run.first])
            .set("to", curves.r[run.last])
            .set("direction", run.above ? "clustered" : "regular");
    }
    return records;
}

}  // namespace

cli::Findings analyse_k(cli::Tool& tool, const Document& document, KRequest request,
                        const cli::MonteCarlo& monte_carlo) {
    const Network& network = document.network();
    KOptions& options = request.options;
    options.r_max = request.r_max ? *request.r_max : default_r_max(network);
    const std::size_t simulations = monte_carlo.replicates.count;

    KCurves curves;
    curves.r = options.distances();
    curves.observed = k_function(network, document.events(), options,
                                 intensity_at_events(tool, document, request.lambda),
                                 tool.progress("counting pairs"));

    NullModel null{.kind = NullModel::Kind::csr,
                   .name = "csr",
                   .words = "random",
                   .draw = {},
                   .intensity = {}};
    std::string expected = "mean of simulations";
    if (simulations > 0) {
        null = make_null(document, null_name(document, request, monte_carlo.null), tool.warner());
        add_test(tool, document, request, null, curves);
    } else {
        if (make_null(document, monte_carlo.null, tool.warner()).kind != NullModel::Kind::csr) {
            tool.warn("--null has no effect without --sim");
        }
        warn_of_heaping(document, null, tool.warner());
        expected = add_theory(tool, network, options, curves);
    }

    Result result = tool.new_result();
    result.add_main_table("kfunc", as_table(curves));
    result.summary.set("p_value", curves.envelope ? curves.envelope->p_value : missing)
        .set("events", document.events().size())
        .set("r_max", options.r_max)
        .set("steps", options.steps)
        .set("correction", options.correction == Correction::ang ? "ang" : "none")
        .set("coincident", options.coincident == Coincident::count ? "count" : "ignore")
        .set_or_null("lambda", request.lambda)
        .set("expected", expected)
        .set("simulations", simulations)
        .set("null", null.name)
        .set("envelope", request.envelope.band == Band::global ? "global" : "pointwise")
        .set("alpha", request.envelope.alpha)
        .set("departures", departure_records(curves));
    return {std::move(result), describe_k(document, request, curves, null.words, simulations)};
}

}  // namespace lnet
