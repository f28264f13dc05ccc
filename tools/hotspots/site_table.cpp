#include "site_table.hpp"

#include <algorithm>
#include <numeric>

#include "base/text.hpp"
#include "document/network_tables.hpp"
#include "safety/severity.hpp"

namespace lnet::hotspots {
namespace {

Column event_ids(const SiteList& list) {
    const Table& events = list.study.document().table("events");
    const Column* ids = list.request.id.empty() ? nullptr : &events[list.request.id];
    for (const Table::Entry& entry : events.entries()) {
        if (ids == nullptr && to_lower(entry.name) == "id") ids = &entry.column;
    }
    return list.texts([&](const ListedSite& site) {
        std::vector<std::string> names;
        names.reserve(site.events.size());
        for (const std::uint32_t event : site.events)
            names.push_back(ids == nullptr ? std::to_string(event) : plain_text(*ids, event));
        return join(names, ";");
    });
}

void add_severities(const SiteList& list, Table& table) {
    safety::add_severities(list.study, list.members(), table);
    table.set("harm", list.numbers(&ListedSite::harm));
    if (list.request.study.cost) table.set("cost", list.numbers(&ListedSite::cost));
}

std::string describe_site(const SiteList& list, const Table& table, std::size_t row) {
    const ListedSite& site = list.sites[row];
    const auto [lower, upper] = site.forecast.interval();
    const std::string trait = table["stands_out"].as_text(row);
    return fmt::format(
        "{}. {}: {} where {} were expected{}. Forecast: {} ({} to {}){}.{}", row + 1, site.name,
        count_of(site.events.size(), "event"), rounded_text(site.expected),
        std::isnan(site.p_adjusted) ? "" : " (" + p_text(site.p_adjusted) + ")",
        rounded_text(site.forecast.mean), lower, upper,
        list.request.rank == "harm" ? ", with a harm of " + rounded_text(site.harm) : "",
        trait.empty() ? "" : " More often than at like sites: " + trait + ".");
}

}  // namespace

Table site_table(const SiteList& list) {
    Table table;
    table.set("rank", counting_from(1, list.sites.size()));
    table.set("kind", list.texts([](const ListedSite& site) {
        return site.is_junction() ? "junction" : "section";
    }));
    table.set("name", list.texts(&ListedSite::name));
    table.set("x", list.numbers([](const ListedSite& site) { return site.centre.x; }));
    table.set("y", list.numbers([](const ListedSite& site) { return site.centre.y; }));
    table.set("length", list.numbers(&ListedSite::length));
    table.set("observed", list.numbers(&ListedSite::observed));
    table.set("expected", list.numbers(&ListedSite::expected));
    table.set("excess",
              list.numbers([](const ListedSite& site) { return site.estimate() - site.expected; }));
    table.set("p_adjusted", list.numbers(&ListedSite::p_adjusted));
    table.set("estimate", list.numbers(&ListedSite::estimate));
    table.set("weighted", list.numbers(&ListedSite::weighted));
    table.set("weighted_excess", list.numbers(&ListedSite::weighted_excess));
    table.set("on_watch", list.numbers(&ListedSite::is_watched));
    table.set("id", list.texts(&ListedSite::id));
    table.set("events", event_ids(list));
    if (!list.request.previous.empty()) table.set("change", list.texts(&ListedSite::change));
    return table;
}

void add_forecasts(const SiteList& list, Table& table) {
    table.set("lon", list.numbers([](const ListedSite& site) { return site.lon_lat.x; }));
    table.set("lat", list.numbers([](const ListedSite& site) { return site.lon_lat.y; }));
    table.set("forecast", list.numbers([](const ListedSite& site) { return site.forecast.mean; }));
    table.set("forecast_lower",
              list.numbers([](const ListedSite& site) { return site.forecast.interval().first; }));
    table.set("forecast_upper",
              list.numbers([](const ListedSite& site) { return site.forecast.interval().second; }));
    if (safety::has_severity(list.study.document())) add_severities(list, table);
}

Report describe_sites(const SiteList& list, const Table& table) {
    const Options& request = list.request;
    const auto significant =
        std::count_if(list.sites.begin(), list.sites.end(),
                      [&](const ListedSite& site) { return site.p_adjusted <= request.alpha; });
    const auto sound =
        static_cast<std::size_t>(std::ranges::count(list.sites, nullptr, &ListedSite::suspect));
    Report report{fmt::format(
        "{}, at {}.{}", list.study.events_in_words(), count_of(sound, "site"),
        request.monte_carlo.count() > 0
            ? fmt::format(" Worse than like sites in such surroundings, beyond chance and allowing "
                          "for the whole search: {}.",
                          count_of(static_cast<std::size_t>(significant), "site"))
            : "")};
    if (list.sites.empty()) return report;
    report.back() += " A forecast is for a further period as long, with an 80% interval.";
    // A quiet place can be far beyond chance, and yet have too small an excess to lead the list.
    for (std::size_t row = 0; row < sound && report.size() <= 15; ++row) {
        if (row < 5 || list.sites[row].is_watched)
            report.push_back(describe_site(list, table, row));
    }
    std::ranges::move(describe_suspects(list), std::back_inserter(report));
    if (request.study.exposure.empty() && !request.monte_carlo.null.starts_with("intensity:"))
        report.emplace_back(
            "With no --exposure, traffic is guessed from the layout of the streets, and a busy "
            "road can be listed just for being busy.");
    return report;
}

void add_sites(const SiteList& list, Table table, Result& result) {
    const Units& units = list.study.units();
    std::vector<std::size_t> shown(
        std::min(list.sites.size(), list.request.top.value_or(list.sites.size())));
    std::iota(shown.begin(), shown.end(), 0U);
    std::vector<double> rank(list.study.document().events().size(), missing);
    Zones lines;
    for (std::uint32_t row = 0; row < list.sites.size(); ++row) {
        for (const std::uint32_t event : list.sites[row].events) rank[event] = row + 1.0;
        if (row >= shown.size()) continue;
        std::vector<Stretch> stretches;
        for (const std::uint32_t cell : list.line.cells_of(list.sites[row].slots))
            units.add_stretches({cell, cell + 1}, stretches);
        std::sort(stretches.begin(), stretches.end(),
                  [](const Stretch& a, const Stretch& b) { return a.middle() < b.middle(); });
        for (const Stretch& stretch : stretches)
            lines.add(stretch, row, 4.0 * units.network().tolerance());
    }
    result.add_main_table(
        "hotspots", shown.size() < list.sites.size() ? table.select(shown) : std::move(table));
    result.add_lines(lines_table(lines));
    result.add_column("events", "_rank", std::move(rank));
}

}  // namespace lnet::hotspots
