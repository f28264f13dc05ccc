#include "linkage/counted_years.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "base/text.hpp"
#include "columns/changing.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

bool is_a_year(double number) {
    return number >= 1900.0 && number <= 2100.0 && number == std::floor(number);
}

/// The counts of one direction, by year and station.
using StationCounts = std::map<int, std::map<std::size_t, std::vector<double>>>;

YearlyValues as_yearly(StationCounts& counts, std::size_t stations) {
    std::vector<int> years;
    std::vector<std::vector<double>> columns;
    for (auto& [year, of_stations] : counts) {
        years.push_back(year);
        columns.emplace_back(stations, missing);
        for (auto& [station, own] : of_stations) {
            std::ranges::sort(own);  // so that rounding ignores the rows' order
            columns.back()[station] = mean_of(own);
        }
    }
    return {std::move(years), std::move(columns)};
}

bool has_two_years(const StationCounts& counts) {
    std::set<std::size_t> seen;
    for (const auto& [year, of_stations] : counts) {
        for (const auto& [station, own] : of_stations) {
            if (!seen.insert(station).second) return true;
        }
    }
    return false;
}

}  // namespace

int year_in_heading(const std::string& name) {
    for (const std::string& word : name_words(name)) {
        if (const std::optional<YearName> parts = year_in_name(word)) return parts->year;
    }
    return 0;
}

std::vector<double> years_of_rows(const Table& cells, const std::vector<std::string>& values) {
    std::vector<double> found;
    for (const auto& [name, column] : cells.entries()) {
        if (!has_word_for("time_year", name) || std::ranges::count(values, name) > 0) continue;
        std::vector<double> years = read_numbers(column, {});
        if (std::ranges::none_of(years, is_a_year) || std::ranges::any_of(years, [](double year) {
                return !std::isnan(year) && !is_a_year(year);
            }))
            continue;
        if (name_words(name).size() == 1) return years;
        if (!found.empty()) found.assign(years.size(), missing);
        if (found.empty()) found = std::move(years);
    }
    return found;
}

ByYear fill_years(const CovariateValues& values, std::span<const CountSite> sites,
                  const CountDirections& directions) {
    using Key = std::tuple<std::size_t, double, std::string, std::size_t>;
    const auto key = [&](const CountSite& site) -> Key {
        return {site.street, site.position, directions.of_row(site.row),
                values.has_year_in_rows() ? 0 : site.row};
    };
    std::map<Key, std::size_t> stations;
    for (const CountSite& site : sites) stations[key(site)] = 0;
    std::size_t number = 0;
    for (auto& [own, station] : stations) station = number++;
    std::vector<std::size_t> station_of(values.of_rows().size(), no_row);
    for (const CountSite& site : sites) station_of[site.row] = stations[key(site)];

    std::map<std::size_t, StationCounts> parts;
    ByYear filled;
    for (const DatedCount& count : values.dated()) {
        if (station_of[count.row] == no_row) continue;
        parts[count.part][count.year][station_of[count.row]].push_back(count.value);
        filled.try_emplace(count.year, station_of.size(), missing);
    }
    if (std::ranges::none_of(parts, [](const auto& part) { return has_two_years(part.second); }))
        return {};
    for (auto& [part, counts] : parts) {
        const YearlyValues yearly = as_yearly(counts, stations.size());
        for (auto& [year, of_rows] : filled) {
            const std::vector<double> own = yearly.in_year(year);
            for (const CountSite& site : sites) {
                double& sum = of_rows[site.row];
                if (const double value = own[station_of[site.row]]; !std::isnan(value))
                    sum = std::isnan(sum) ? value : sum + value;
            }
        }
    }
    // A station whose rows have no year is the same in all.
    for (auto& [year, of_rows] : filled) {
        for (const CountSite& site : sites) {
            if (std::isnan(of_rows[site.row])) of_rows[site.row] = values.of_rows()[site.row];
        }
    }
    return filled;
}

}  // namespace lnet
