#include "years.hpp"

namespace lnet::effect {
namespace {

std::vector<std::pair<int, Days>> years_from_works(const TreatedSite& dates) {
    std::vector<std::pair<int, Days>> years;
    const auto add = [&](int year, Days period, int first, int next) {
        const Days days = period.within({first, next - 1});
        if (std::abs(year) > 1 && days.size() < 0.24 * days_per_year) return false;
        years.emplace_back(year, days);
        return true;
    };
    const int start = dates.before.last + 1;
    for (int year = -1;
         add(year, dates.before, add_months(start, 12 * year), add_months(start, 12 * (year + 1)));)
        --year;
    const int end = dates.after.first;
    for (int year = 1;
         add(year, dates.after, add_months(end, 12 * (year - 1)), add_months(end, 12 * year));)
        ++year;
    return years;
}

}  // namespace

YearTotals& YearTotals::operator+=(const YearTotals& other) {
    return *this = {accidents + other.accidents, years + other.years, sites + other.sites,
                    steady + other.steady, expected + other.expected};
}

Years::Years(const Design& design, const Evaluation& found) {
    std::vector<std::vector<std::pair<int, Days>>> periods;
    for (std::size_t at = 0; at < design.treated.size(); ++at) {
        const TreatedSite& site = design.treated[at];
        const Trend& trend = found.trends[site.pool];
        const Outcome& outcome = found.treated[at];
        for (const auto& [year, days] : periods.emplace_back(years_from_works(site))) {
            const double exposure = trend.share(days, site.site);
            treated.try_emplace(year);
            if (site.recorded(days) == 0.0) continue;
            treated[year] +=
                {count_within(site.site.accidents, days), site.recorded(days) / days_per_year, 1.0,
                 outcome.before * exposure / trend.share(site.before, site.site),
                 year < 0 ? missing
                          : outcome.corrected.mean * exposure / trend.share(site.after, site.site)};
        }
    }
    // Each pool's like sites weigh as much as its treated ones, so that the two lines are of one
    // mix.
    std::vector<double> members(found.trends.size()), weights(found.trends.size());
    for (const TreatedSite& site : design.treated) ++members[site.pool];
    for (const Comparison& other : found.comparisons)
        weights[design.treated[other.treated].pool] += other.weight;
    for (const Comparison& other : found.comparisons) {
        const TreatedSite& site = design.treated[other.treated];
        if (!(other.weight > 0.0)) continue;
        const double weight = other.weight * members[site.pool] / weights[site.pool];
        for (const auto& [year, days] : periods[other.treated])
            like[year] += {weight * count_within(other.site->accidents, days),
                           weight * site.recorded(days) / days_per_year};
    }
}

Table Years::table() const {
    const std::array names{"year",      "places", "treated",     "like",       "expected",
                           "accidents", "share",  "share_lower", "share_upper"};
    std::vector<std::vector<double>> columns(names.size());
    for (const auto& [year, own] : treated) {
        if (own.sites == 0.0) continue;  // a year with no records
        const auto others = like.find(year);
        const Ratio share = own.share();
        const std::array values{
            as_double(year),
            own.sites,
            own.accidents / own.years,
            others == like.end() ? missing : others->second.accidents / others->second.years,
            own.expected / own.years,
            own.accidents,
            share.value,
            share.lower,
            share.upper};
        for (std::size_t at = 0; at < values.size(); ++at) columns[at].push_back(values.at(at));
    }
    Table table;
    for (std::size_t at = 0; at < names.size(); ++at)
        table.set(names.at(at), std::move(columns[at]));
    return table;
}

}  // namespace lnet::effect
