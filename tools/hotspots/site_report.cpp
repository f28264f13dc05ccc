#include <algorithm>
#include <numeric>

#include "base/text.hpp"
#include "safety/severity.hpp"
#include "safety/traffic.hpp"
#include "site_table.hpp"

namespace lnet::hotspots {
namespace {

constexpr std::size_t leading_sites = 5, most_described = 15;

std::string yardstick(const safety::Study& study) {
    const risk::SuppliedRates& supplied = study.supplied();
    if (supplied.empty()) return "Worse than like sites in such surroundings";
    return std::string("Above their share by the supplied function") +
           (std::ranges::any_of(supplied.mean, [](double mean) { return std::isnan(mean); })
                ? " (or, where it has no value, by the fitted model)"
                : "");
}

std::string describe_rate(const Table& table, std::size_t row) {
    if (!table.has("rate") || table["critical_rate"].is_null(row)) return "";
    return fmt::format(" Rate: {} {}, against a critical rate of {}.",
                       rounded_text(table["rate"].numbers()[row]), table["rate_unit"].text(row),
                       rounded_text(table["critical_rate"].numbers()[row]));
}

std::string describe_site(const SiteList& list, const Table& table, std::size_t row) {
    const ListedSite& site = list.sites[row];
    const auto [lower, upper] = site.interval;
    const std::string trait = table["stands_out"].as_text(row);
    const double per_year = table["per_year"].numbers()[row];
    const bool has_area = !list.request.study.area.empty() && !table["area"].is_null(row);
    return fmt::format(
        "{}. {}{}: {} where {} were expected{}.{}{} Forecast: {} ({} to {}){}{}.{}", row + 1,
        site.name, has_area ? ", in " + table["area"].as_text(row) : "",
        count_of(site.events.size(), "event"), rounded_text(site.expected),
        std::isnan(site.p_adjusted) ? "" : " (" + p_text(site.p_adjusted) + ")",
        std::isnan(per_year) ? "" : " That is " + rounded_text(per_year) + " a year.",
        describe_rate(table, row), rounded_text(site.forecast.mean), lower, upper,
        list.request.rank == "harm" ? ", with a harm of " + rounded_text(site.harm) : "",
        list.request.study.cost ? ", at a cost of " + rounded_text(site.cost) + " a year" : "",
        trait.empty() ? "" : " More often than at like sites: " + trait + ".");
}

/// Accidents of one kind are often too few for any site to be beyond chance, and yet some sites
/// will have the most of them.
std::string describe_most_harm(const SiteList& list, std::size_t sound) {
    const bool has_harm = safety::has_severity(list.study.document());
    std::vector<std::size_t> rows(sound);
    std::iota(rows.begin(), rows.end(), 0U);
    std::ranges::stable_sort(rows, std::greater(), [&](std::size_t row) {
        return has_harm ? list.sites[row].harm : list.sites[row].forecast.mean;
    });
    rows.resize(std::min({sound, leading_sites, list.request.top.value_or(sound)}));
    std::vector<std::string> words;
    words.reserve(rows.size());
    for (const std::size_t row : rows) {
        const ListedSite& site = list.sites[row];
        words.push_back(fmt::format("{} ({} so far, {} forecast)", site.name, site.events.size(),
                                    rounded_text(site.forecast.mean)));
    }
    return fmt::format(
        "Whether or not they are worse than like sites, expect the most {} at: {}. --rank {} puts "
        "the list in that order.",
        has_harm ? "harm" : "of these events", join(words, "; "), has_harm ? "harm" : "forecast");
}

}  // namespace

Report describe_sites(const SiteList& list, const Table& table) {
    const Options& request = list.request;
    const auto significant = std::ranges::count_if(
        list.sites, [&](const ListedSite& site) { return site.p_adjusted <= request.alpha; });
    const auto sound =
        static_cast<std::size_t>(std::ranges::count(list.sites, nullptr, &ListedSite::suspect));
    const std::string noun = request.kind == "all" ? "site" : request.kind;
    std::size_t events = 0;
    for (std::size_t row = 0; row < sound; ++row) events += list.sites[row].events.size();
    Report report{fmt::format("{}{} at {}.", list.study.events_in_words(),
                              request.kind == "all" ? "," : "; " + with_commas(events) + " of them",
                              count_of(sound, noun))};
    if (request.monte_carlo.count() > 0)
        report.back() += fmt::format(" {}, beyond chance and allowing for the whole search: {}.",
                                     yardstick(list.study),
                                     count_of(static_cast<std::size_t>(significant), noun));
    if (list.sites.empty()) return report;
    report.back() += " A forecast is for a further period as long, with an 80% interval.";
    double cost = 0.0;
    for (std::size_t row = 0; row < sound; ++row) {
        // A quiet place can be far beyond chance, and yet have too small an excess to lead.
        if (request.top ? row >= *request.top
                        : report.size() > most_described ||
                              (row >= leading_sites && !list.sites[row].is_watched))
            continue;
        report.push_back(describe_site(list, table, row));
        cost += list.sites[row].cost;
    }
    if (request.study.cost && report.size() > 2)
        report.push_back(fmt::format("The forecast for these {} costs about {} a year.",
                                     count_of(report.size() - 1, noun), rounded_text(cost)));
    if (!request.study.focus.empty() && sound > 0 && request.rank != "harm" &&
        request.rank != "forecast")
        report.push_back(describe_most_harm(list, sound));
    std::ranges::move(describe_suspects(list), std::back_inserter(report));
    if (table.has("rate") && list.study.period().first)
        report.push_back(safety::traffic_unit_words(request.study.exposure));
    if (!list.study.supplied().empty() && request.monte_carlo.count() > 0)
        report.emplace_back(
            "A p-value says that a site is truly above the function, as many are where its k is "
            "large. The excess, the forecast and level_of_service allow for k, and say by how "
            "much.");
    if (request.study.exposure.empty() && list.study.supplied().empty() &&
        !request.monte_carlo.null.starts_with("intensity:"))
        report.emplace_back(
            "With no --exposure, traffic is guessed from the layout of the streets, and a busy "
            "road can be listed just for being busy.");
    return report;
}

}  // namespace lnet::hotspots
