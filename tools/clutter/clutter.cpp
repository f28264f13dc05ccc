#include "clutter.hpp"

#include "base/text.hpp"
#include "columns/intensity.hpp"
#include "columns/place_names.hpp"
#include "document/network_tables.hpp"
#include "nulls/dated_null.hpp"
#include "space_time.hpp"

namespace lnet::clutter {
namespace {

void add_columns(const Clutter& clutter, const FeatureZones& zones, Result& result) {
    result.main_table = "events";
    result.add_column("events", "_volume", clutter.volume);
    result.add_column("events", "_posterior", clutter.posterior);
    result.add_column("events", "_feature", clutter.feature);
    if (clutter.mixture.rates.size() > 2)
        result.add_column("events", "_component", clutter.component);
    result.add_column("events", "_zone", zones.of_event);
}

void add_tables(const Document& document, const Clutter& clutter, const FeatureZones& zones,
                const std::optional<SpaceTime>& space_time, Result& result) {
    Table entropy;
    entropy.set("k", counting_from(1, clutter.entropies.size()));
    entropy.set("entropy", clutter.entropies);
    result.add_table("entropy", std::move(entropy));

    Table table;
    table.set("name", streets_at(document, zones.core));
    table.set("length", zones.length);
    table.set("events", zones.events);
    const Table cores = location_table(document.shapes(), zones.core);
    for (const char* axis : {"x", "y"}) table.set(axis, cores[axis]);
    if (space_time) space_time->add_dates(zones, table);
    result.add_table("features", std::move(table));
    result.add_lines(lines_table(zones.lines));
}

/// The test's K must not be chosen from the events, or the test would be too ready to reject.
void add_test(Context& context, const Document& document, std::span<const Location> seen,
              const Options& request, const NullModel& null, const Warn& warn_of_null,
              Findings& findings) {
    const ClutterOptions& options = request.options;
    const std::size_t simulations = request.monte_carlo.count();
    findings.result.summary.set_null("p_value")
        .set("simulations", simulations)
        .set("null", null.name);
    if (simulations == 0) {
        findings.report.emplace_back(
            options.needs_evidence || !options.components
                ? "No test was made: add --sim 99 for a p-value."
                : "No test was made, and a fit like this splits even purely random events: add "
                  "--sim 99 to learn whether there is any feature at all.");
        return;
    }
    require_valid_test(null);
    warn_of_heaping(document, null, warn_of_null);
    context.check_resolution(request.monte_carlo, 0.05);
    const std::size_t k = options.k.value_or(
        options.windows != nullptr
            ? affordable_k(document.network(), *options.windows,
                           std::clamp<std::size_t>(options.windows->usual_events() / 4, 1, 7))
            : std::clamp<std::size_t>(document.events().size() / 8, 1, 15));
    const auto evidence = [&](std::span<const Location> events, const TimeWindows* windows,
                              EventDates dates = {}) {
        return feature_evidence(document.network(), events, k, options.background, windows, dates);
    };
    // The null's own relabelling has all the rows, and some may have been merged.
    NullModel of_seen = null;
    if (null.kind == NullModel::Kind::relabel)
        of_seen.draw = [&](Rng& /*rng*/) { return std::vector(seen.begin(), seen.end()); };
    const bool is_of_rates = options.dates && is_null_of_rates(document, null.name);
    const auto simulate_on_open_roads = [&](Rng& rng) {
        const DatedPaths* const paths = options.dates.paths;
        const DatedPattern drawn =
            draw_dated(of_seen, is_of_rates, paths->roads(), options.dates.days, rng);
        if (options.windows == nullptr) return evidence(drawn.events, nullptr, {paths, drawn.days});
        TimeWindows shuffled = *options.windows;
        shuffled.timeline.times = drawn.of_donors(shuffled.timeline.times);
        return evidence(drawn.events, &shuffled, {paths, drawn.days});
    };
    const auto simulate = [&](Rng& rng) {
        if (options.dates) return std::vector{simulate_on_open_roads(rng)};
        const std::vector<Location> events = of_seen.draw(rng);
        if (options.windows == nullptr) return std::vector{evidence(events, nullptr)};
        TimeWindows shuffled = *options.windows;
        shuffled.timeline.times = shuffled_marks(shuffled.timeline.times, events.size(), rng);
        return std::vector{evidence(events, &shuffled)};
    };
    const double observed = evidence(seen, options.windows, options.dates);
    const double p_value =
        upper_tail_p(observed, context.simulate(request.monte_carlo, 1, simulate).column(0));
    findings.result.summary.set("p_value", p_value)
        .set("likelihood_ratio", observed)
        .set("k_test", k);
    const bool is_split = findings.result.summary.number("features") > 0.0;
    const std::string unsplit =
        options.seeks_outbreaks()
            ? " They are too slight to mark out a zone."
            : fmt::format(" The test used K = {0}; try --k {0} --components 2.", k);
    findings.report.push_back(
        fmt::format("{} what {} would give: {}, from {}.{}",
                    p_value <= 0.05 ? "The signs of more than one level of intensity go beyond"
                                    : "There is no evidence of any feature beyond",
                    null.kind == NullModel::Kind::relabel ? "shuffled times" : null.subject(),
                    p_text(p_value), count_of(simulations, "simulation"),
                    p_value > 0.05 && is_split     ? " Do not rely on the split above."
                    : p_value <= 0.05 && !is_split ? unsplit
                                                   : ""));
}

Report describe(const Document& document, const ClutterOptions& options, const Clutter& clutter,
                const FeatureZones& zones) {
    const Unit unit = document.unit();
    const std::vector<double>& rates = clutter.mixture.rates;
    const auto rate_text = [&](double rate) {
        return options.background != nullptr ? rounded_text(rate) + " times the background"
                                             : intensity_text(rate, unit);
    };
    Report report{fmt::format(
        "{} judged by the road within reach of {}{}.", count_of(document.events().size(), "event"),
        count_of(clutter.k, "neighbour"), options.k ? "" : " (chosen from the data; see --k)")};
    if (zones.core.empty()) {
        report.push_back(fmt::format("None is in a feature. The clutter's intensity is about {}.",
                                     rate_text(rates.back())));
        return report;
    }
    report.push_back(fmt::format(
        "{} of them are in features, at about {}, against {} in the clutter{}. The features cover "
        "{} of the network, in {}. The one with most events, {} on {}, is densest {}.",
        rounded_text(accurate_sum(clutter.feature)), rate_text(rates.front()),
        rate_text(rates.back()),
        rates.size() > 2
            ? fmt::format(", with {} between", count_of(rates.size() - 2, "more level"))
            : "",
        percent_text(accurate_sum(zones.length) / document.network().total_length()),
        count_of(zones.length.size(), "zone"), rounded_text(zones.events[0]),
        zones.length[0] > 0.0 ? length_text(zones.length[0], unit) : "one spot",
        describe_place(document, zones.core[0])));
    return report;
}

void summarise(const Clutter& clutter, const FeatureZones& zones, Record& summary) {
    const Mixture& mixture = clutter.mixture;
    std::vector<Record> levels(mixture.rates.size());
    for (std::size_t c = 0; c < levels.size(); ++c)
        levels[c].set("lambda", mixture.rates[c]).set("share", mixture.shares[c]);
    std::vector<Record> criteria(clutter.bic.size());
    for (std::size_t c = 0; c < criteria.size(); ++c)
        criteria[c].set("components", c + 1).set("bic", clutter.bic[c]);
    summary.set("k", clutter.k)
        .set("lambda_feature", levels.size() > 1 ? mixture.rates.front() : missing)
        .set("lambda_clutter", mixture.rates.back())
        .set("components", levels.size())
        .set("mixture", levels)
        .set("bic", criteria)
        .set("events", clutter.feature.size())
        .set("features", accurate_sum(clutter.feature))
        .set("zones", zones.length.size())
        .set("zone_length", accurate_sum(zones.length))
        .set("stacked", clutter.stacked)
        .set("isolated", clutter.isolated);
}

}  // namespace

Findings analyse(const Document& document, const Options& given, Context& context) {
    Options request = given;
    MonteCarlo& monte_carlo = request.monte_carlo;
    // Against a uniform background, every place that is always busy would be a short-lived zone.
    if (request.duration && monte_carlo.null.empty() && request.background.empty() &&
        !context.literal())
        monte_carlo.null = "relabel";
    const bool follows_background = monte_carlo.null.empty() && !request.background.empty();
    // The junction null changes only the test.
    const std::string null_name =
        usual_null(document, monte_carlo.null, context.literal() || monte_carlo.count() == 0,
                   context.warner(), request.background);
    const std::unique_ptr<DatedEvents> dated = read_dated_events(document, context.warner());
    const Warn warn_of_null = dated_null_warner(document, dated.get(), null_name, context.warner());
    const NullModel null =
        (request.duration ? make_marked_null : make_null)(document, null_name, warn_of_null, {});
    std::optional<Surface> background =
        request.background.empty() || (follows_background && null.intensity)
            ? null.intensity
            : read_intensity(document, request.background, context.warner());
    if (dated && background &&
        (request.background.empty() ? is_null_of_rates(document, null_name)
                                    : is_rate_while_open(document, request.background))) {
        background = scaled_to(document.network(), over_period(dated->roads, *background),
                               background->integral());
    }
    ClutterOptions& options = request.options;
    // Two components split even random events. In space alone, a stated K asks for the published
    // method, which always has two.
    options.needs_evidence =
        !request.states_components && !context.literal() && (request.duration || !options.k);
    if (background) options.background = &*background;
    std::optional<SpaceTime> space_time;
    if (request.duration)
        options.windows = &space_time.emplace(document, request, null, context).windows();
    const std::span<const Location> events = space_time ? space_time->events() : document.events();
    std::vector<Days> days;
    if (dated) {
        days = space_time ? space_time->of_events(dated->days) : dated->days;
        options.dates = dated->dates(days);
    }

    options.progress = context.progress("finding neighbours");
    Clutter clutter = find_clutter(document.network(), events, options);
    FeatureZones zones =
        space_time ? feature_zones(document.network(), events, clutter, space_time->windows())
                   : feature_zones(document.network(), events, clutter);
    if (space_time) space_time->restore_rows(clutter, zones);
    if (clutter.stacked > 0) {
        context.warn(
            fmt::format("{} a volume of zero, as in a stack of more than {} on one spot; such "
                        "events are left out of the fit, and count as features if there are any",
                        count_of(clutter.stacked, "event has", "events have"), clutter.k));
    }
    if (clutter.isolated > 0) {
        context.warn(fmt::format(
            "{} too few others in the same part of the network{}, and so no volume; such "
            "events are fitted and judged by that whole part",
            count_of(clutter.isolated, "event has", "events have"),
            space_time ? " at about the same time" : ""));
    }

    Findings findings{context.new_result("clutter"),
                      space_time ? space_time->describe(options, clutter, zones)
                                 : describe(document, options, clutter, zones)};
    if (dated) {
        findings.report.push_back(std::string(dated_paths_text) +
                                  " Zones are joined and drawn along all the roads.");
    }
    add_columns(clutter, zones, findings.result);
    add_tables(document, clutter, zones, space_time, findings.result);
    summarise(clutter, zones, findings.result.summary);
    findings.result.summary.set("volume_unit", background ? "expected events" : "length");
    if (space_time) space_time->summarise(options, findings.result.summary);
    add_test(context, document, events, request, null, warn_of_null, findings);
    return findings;
}

}  // namespace lnet::clutter
