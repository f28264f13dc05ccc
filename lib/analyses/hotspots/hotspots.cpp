#include "analyses/hotspots/hotspots.hpp"

#include <algorithm>

#include "analyses/hotspots/changes.hpp"
#include "base/calendar.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "columns/intensity.hpp"
#include "columns/place_names.hpp"
#include "document/network_tables.hpp"
#include "montecarlo/adjust.hpp"
#include "nulls/null_model.hpp"
#include "streets/site_names.hpp"

namespace lnet::hotspots {
namespace {

template <typename Get>
Column numbers_of(const std::vector<RankedSite>& sites, const Get& get) {
    Column column;
    for (const RankedSite& site : sites) column.push_number(std::invoke(get, site));
    return column;
}

template <typename Get>
Column texts_of(const std::vector<RankedSite>& sites, const Get& get) {
    Column column(Column::Kind::text);
    for (const RankedSite& site : sites) column.push_text(std::invoke(get, site));
    return column;
}

void warn_of_sprawl(Context& context, const Layout& layout) {
    std::size_t most = 0;
    for (std::uint32_t cell = 0; cell < layout.junction_cells(); ++cell)
        most = std::max(most, layout.junctions(cell).size());
    if (most > 30)
        context.warn(fmt::format(
            "{} junctions overlap, and so make one site; a smaller --junction-radius parts them",
            with_commas(most)));
}

double observed(const RankedSite& site) { return as_double(site.events.size()); }

/// Empirical Bayes (Hauer et al. 2002): the count, drawn towards what is expected of its kind.
void weigh(const Layout& layout, const Baseline& baseline, std::span<const double> weights,
           std::vector<RankedSite>& sites) {
    const auto kind_of = [&](const RankedSite& site) { return layout.kind_of(site.cells.first); };
    std::array<double, 2> mean_weight{};
    for (RankedSite& site : sites) {
        for (const std::uint32_t event : site.events)
            site.weighted += weights.empty() ? 1.0 : weights[event];
        mean_weight.at(kind_of(site)) += site.weighted / baseline.kinds.at(kind_of(site)).events;
    }
    for (RankedSite& site : sites) {
        site.expected = sum_over(baseline.expected, site.cells);
        const double trust =
            1.0 - 1.0 / (1.0 + baseline.kinds.at(kind_of(site)).overdispersion * site.expected);
        site.estimate = std::lerp(site.expected, observed(site), trust);
        site.weighted_excess =
            trust * (site.weighted - site.expected * mean_weight.at(kind_of(site)));
    }
}

void put_in_order(std::vector<RankedSite>& sites, const std::string& by) {
    const auto key = [&](const RankedSite& site) {
        const double value = by == "observed"   ? site.weighted
                             : by == "estimate" ? site.estimate
                                                : site.weighted_excess;
        // In single precision, sites that differ by rounding alone tie, and go in map order.
        return std::pair(-static_cast<float>(value), site.cells.first);
    };
    std::sort(sites.begin(), sites.end(),
              [&](const RankedSite& a, const RankedSite& b) { return key(a) < key(b); });
    UniqueIds ids;
    for (RankedSite& site : sites) site.id = ids.claim(site.id);
}

Table site_table(const Document& document, const Layout& layout, const Options& request,
                 const std::vector<RankedSite>& sites) {
    const Table& events = document.table("events");
    const Column* ids = request.id.empty() ? nullptr : &events[request.id];
    for (const Table::Entry& entry : events.entries()) {
        if (ids == nullptr && to_lower(entry.name) == "id") ids = &entry.column;
    }
    Table table;
    table.set("rank", counting_from(1, sites.size()));
    table.set("kind", texts_of(sites, [&](const RankedSite& site) {
                  return layout.is_junction(site.cells.first) ? "junction" : "section";
              }));
    table.set("name", texts_of(sites, &RankedSite::name));
    table.set("x", numbers_of(sites, [](const RankedSite& site) { return site.centre.x; }));
    table.set("y", numbers_of(sites, [](const RankedSite& site) { return site.centre.y; }));
    table.set("length", numbers_of(sites, &RankedSite::length));
    table.set("observed", numbers_of(sites, observed));
    table.set("expected", numbers_of(sites, &RankedSite::expected));
    table.set("excess", numbers_of(sites, [](const RankedSite& site) {
                  return site.estimate - site.expected;
              }));
    table.set("p_adjusted", numbers_of(sites, &RankedSite::p_adjusted));
    table.set("estimate", numbers_of(sites, &RankedSite::estimate));
    table.set("weighted", numbers_of(sites, &RankedSite::weighted));
    table.set("weighted_excess", numbers_of(sites, &RankedSite::weighted_excess));
    table.set("on_watch", numbers_of(sites, &RankedSite::is_watched));
    table.set("id", texts_of(sites, &RankedSite::id));
    table.set(
        "events", texts_of(sites, [&](const RankedSite& site) {
            std::vector<std::string> names;
            names.reserve(site.events.size());
            for (const std::uint32_t event : site.events)
                names.push_back(ids == nullptr ? std::to_string(event) : plain_text(*ids, event));
            return join(names, ";");
        }));
    if (!request.previous.empty()) table.set("change", texts_of(sites, &RankedSite::change));
    return table;
}

void add_type(const Document& document, const Options& request, const Layout& layout,
              const Scan& scan, const Period& period, const std::vector<RankedSite>& sites,
              Table& table, Findings& findings, const Warn& warn) {
    const std::vector<std::uint8_t> roles = read_roles(document, request.type, warn);
    std::vector<double> of_type(layout.size(), 0.0), others(layout.size(), 0.0);
    for (const std::uint32_t event : period.events) {
        if (roles[event] != no_role)
            ++((roles[event] & from_role) != 0 ? of_type
                                               : others)[layout.cell_at(document.events()[event])];
    }
    const SplitTest test(layout, scan.windows(), of_type, others, false);
    table.set("type_observed", numbers_of(sites, [&](const RankedSite& site) {
                  return sum_over(of_type, site.cells);
              }));
    table.set("type_expected", numbers_of(sites, [&](const RankedSite& site) {
                  return test.expected_first(site.cells);
              }));
    table.set("type_p_adjusted", numbers_of(sites, [&](const RankedSite& site) {
                  return test.p_adjusted(site.cells);
              }));
    std::vector<std::string> flagged;
    for (const RankedSite& site : sites) {
        if (test.p_adjusted(site.cells) <= request.alpha) flagged.push_back(site.name);
    }
    findings.result.summary.set("type_significant", flagged.size());
    findings.report.push_back(fmt::format("Where {} is {} more often than elsewhere: {}.",
                                          request.type.mark, request.type.from,
                                          flagged.empty() ? "no site" : list_names(flagged)));
}

void describe(const Options& request, const Period& period, const std::vector<RankedSite>& sites,
              bool is_tested, Findings& findings) {
    const auto significant = static_cast<std::size_t>(
        std::count_if(sites.begin(), sites.end(),
                      [&](const RankedSite& site) { return site.p_adjusted <= request.alpha; }));
    const std::string first = period.first ? date_text(*period.first) : "";
    const std::string last = period.last ? date_text(*period.last) : "";
    findings.result.summary.set("sites", sites.size())
        .set("significant", is_tested ? as_double(significant) : missing)
        .set("events", period.events.size())
        .set_or_null("from", first)
        .set_or_null("until", last)
        .set("alpha", request.alpha);
    findings.report.push_back(fmt::format(
        "{} at {}{}.{}", count_of(period.events.size(), "event"), count_of(sites.size(), "site"),
        first.empty() ? "" : fmt::format(", from {} to {}", first, last),
        is_tested ? fmt::format(" Worse than chance explains, allowing for the whole search: {}.",
                                count_of(significant, "site"))
                  : ""));
    // A quiet place can be far beyond chance, and yet have too small an excess to lead the list.
    for (std::size_t row = 0; row < sites.size() && findings.report.size() <= 15; ++row) {
        if (row >= 5 && !sites[row].is_watched) continue;
        findings.report.push_back(fmt::format(
            "{}. {}: {} where {} were expected{}.", row + 1, sites[row].name,
            count_of(sites[row].events.size(), "event"), rounded_text(sites[row].expected),
            is_tested ? " (" + p_text(sites[row].p_adjusted) + ")" : ""));
    }
    if (request.exposure.empty())
        findings.report.emplace_back(
            "With no --exposure, a busy road can be listed just for being busy.");
}

void add_sites(const Document& document, const Layout& layout, const std::vector<RankedSite>& sites,
               std::size_t top, Table table, Result& result) {
    Zones lines;
    std::vector<double> rank(document.events().size(), missing);
    std::vector<std::size_t> shown;
    for (std::uint32_t row = 0; row < sites.size(); ++row) {
        for (const std::uint32_t event : sites[row].events) rank[event] = row + 1.0;
        if (row >= top) continue;
        shown.push_back(row);
        for (std::uint32_t cell = sites[row].cells.first; cell < sites[row].cells.end; ++cell) {
            for (const Stretch& stretch : layout.stretches(cell))
                lines.add(stretch, row, document.network().tolerance());
        }
    }
    result.add_main_table("hotspots", top < sites.size() ? table.select(shown) : std::move(table));
    result.add_lines(lines_table(lines));
    result.add_column("events", "_rank", std::move(rank));
}

}  // namespace

Findings analyse(const Document& document, const Options& request, Context& context) {
    const MonteCarlo& monte_carlo = request.monte_carlo;
    const Network& network = document.network();
    // Planar numbers have no unit, so the length of a block sets the scale.
    const bool is_planar = document.unit() != Unit::metre;
    const double radius = request.junction_radius ? *request.junction_radius
                          : is_planar ? round_down_nicely(median_link_length(network) / 4.9)
                                      : 20.0;
    const double window = request.window.value_or(is_planar ? 5.0 * radius : 100.0);
    const NullModel null = make_null(document, monte_carlo.null, context.warner());
    if (!null.is_independent())
        throw UsageError(
            "--null must be csr or intensity:COLUMN here; junctions have a baseline of their own "
            "already");
    const Period period = choose_period(context, document, request);
    RoadFacts facts = read_facts(context, document, request);
    if (null.intensity) facts.intensity = &*null.intensity;
    const Layout layout(network, document.shapes(), radius, window);
    warn_of_sprawl(context, layout);
    const StreetNames streets = read_street_names(document, request.name);
    const SiteNames names(network, document.shapes(), layout, streets,
                          is_planar ? round_down_nicely(radius / 10.0) : 1.0);
    const Groups<std::uint32_t> events_of(layout.size(), [&](const auto& add) {
        for (const std::uint32_t event : period.events)
            add(layout.cell_at(document.events()[event]), event);
    });
    std::vector<double> counts(layout.size());
    for (std::uint32_t cell = 0; cell < layout.size(); ++cell)
        counts[cell] = as_double(events_of[cell].size());
    const Baseline baseline = fit_baseline(layout, facts, counts);
    const Scan scan(layout, baseline);

    std::vector<RankedSite> sites;
    std::vector<double> scores;
    std::size_t unnamed = 0;
    for (const Spot& spot : scan.spots(counts)) {
        RankedSite& site = sites.emplace_back(RankedSite{
            spot.cells, names.id(spot.cells), names.name(spot.cells), names.centre(spot.cells)});
        for (std::uint32_t cell = spot.cells.first; cell < spot.cells.end; ++cell) {
            site.events.insert(site.events.end(), events_of[cell].begin(), events_of[cell].end());
            for (const Stretch& stretch : layout.stretches(cell)) site.length += stretch.length();
        }
        std::sort(site.events.begin(), site.events.end());
        site.stands_out = spot.score > 2.71;          // half the square of the normal's 1% point
        scores.push_back(spot.score * (1.0 - 1e-6));  // a tie with a simulation must count as one
        unnamed += names.street_name(spot.cells).empty() ? 1U : 0U;
    }
    if (unnamed > 0)
        context.warn(
            fmt::format("with no street name, and so named by coordinates: {}; --name gives the "
                        "column of names",
                        count_of(unnamed, "site")));
    if (monte_carlo.count() > 0) {
        const Replicates maxima = context.simulate(request.monte_carlo, 1, [&](Rng& rng) {
            return std::vector{scan.simulated_maximum(rng)};
        });
        const std::vector<double> p_values = adjust_by_maximum(scores, maxima.column(0));
        for (std::size_t row = 0; row < sites.size(); ++row) {
            sites[row].p_adjusted = p_values[row];
            sites[row].is_watched = p_values[row] <= request.alpha;
        }
        context.check_resolution(request.monte_carlo, request.alpha);
    }
    weigh(layout, baseline,
          request.weight.empty() ? std::span<const double>()
                                 : non_negative_column(document, "events", request.weight),
          sites);
    put_in_order(sites, request.rank);

    Findings findings{context.new_result("hotspots"), {}};
    describe(request, period, sites, monte_carlo.count() > 0, findings);
    findings.result.summary.set("junction_radius", radius)
        .set("window", window)
        .set("simulations", monte_carlo.count());
    for (std::size_t kind = 0; kind < 2; ++kind) {
        const Baseline::Kind& fitted = baseline.kinds.at(kind);
        findings.result.summary.set(kind == 0 ? "junctions" : "sections",
                                    Record()
                                        .set("events", fitted.events)
                                        .set("overdispersion", fitted.overdispersion)
                                        .set("traffic_power", fitted.traffic_power));
    }
    if (!request.previous.empty())
        compare_runs(context, document, request, layout, scan.windows(), period, sites, findings);
    Table table = site_table(document, layout, request, sites);
    if (!(request.type.mark + request.type.from + request.type.to).empty())
        add_type(document, request, layout, scan, period, sites, table, findings, context.warner());
    add_sites(document, layout, sites, request.top.value_or(sites.size()), std::move(table),
              findings.result);
    return findings;
}

}  // namespace lnet::hotspots
