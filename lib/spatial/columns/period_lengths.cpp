#include "columns/period_lengths.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "columns/times.hpp"

namespace lnet {
namespace {

using Times = std::vector<std::optional<Moment>>;

/// The period of each type, if types and periods correspond one to one.
std::optional<std::vector<std::string>> as_periods(const Categories& types, const Times& times,
                                                   const std::string& period) {
    std::vector<std::string> names(types.names.size());
    std::set<std::string> taken;
    for (std::size_t event = 0; event < times.size(); ++event) {
        if (!times[event] || types.of_row[event] == no_id) continue;
        const std::string name = period_name(period, *times[event]);
        std::string& own = names[types.of_row[event]];
        if (name.empty() || name == own) continue;
        if (!own.empty() || !taken.insert(name).second) return {};
        own = name;
    }
    if (taken.size() < 2) return {};
    return names;
}

std::vector<std::vector<int>> days_in(const std::vector<std::string>& names,
                                      const std::string& period, const TimeSpan& span) {
    std::map<std::string, std::vector<int>> of_names;
    for (int day = span.first; day <= span.last; ++day)
        of_names[period_name(period, {day, {}})].push_back(day);
    std::vector<std::vector<int>> days;
    days.reserve(names.size());
    for (const std::string& name : names) days.push_back(of_names[name]);
    return days;
}

}  // namespace

std::vector<std::vector<int>> period_days(const Document& document, const std::string& mark,
                                          const Categories& types, const Warn& warn) {
    // The stray dates were already reported when the mark was read as a period.
    std::vector<std::string> strays;
    const Times times =
        event_times(document, [&](const std::string& warning) { strays.push_back(warning); });
    if (!document.has_column("events", mark))
        return mark == "hour" ? std::vector<std::vector<int>>{}
                              : days_in(types.names, mark, TimeSpan(times));
    for (const char* period : {"year", "quarter", "month", "month_of_year", "week", "weekday"}) {
        const auto names = as_periods(types, times, period);
        if (!names) continue;
        for (const std::string& warning : strays) warn(warning);
        return days_in(*names, period, TimeSpan(times));
    }
    return {};
}

/// A period outside the data gets the longest length, so that it changes nothing.
std::vector<double> period_lengths(const Document& document, const std::string& mark,
                                   const Categories& types, const Warn& warn) {
    std::vector<double> lengths;
    for (const std::vector<int>& days : period_days(document, mark, types, warn))
        lengths.push_back(as_double(days.size()));
    if (lengths.empty()) return lengths;
    const double longest = std::ranges::max(lengths);
    std::replace(lengths.begin(), lengths.end(), 0.0, longest);
    return lengths;
}

std::string unequal_periods(const Categories& types, const std::vector<double>& days) {
    const auto [least, most] = std::minmax_element(days.begin(), days.end());
    if (days.empty() || *least > 0.88 * *most) return {};
    const auto name = [&](auto at) {
        return types.names[static_cast<std::size_t>(at - days.begin())];
    };
    return fmt::format("{} has {} of data, and {} has {}", name(least),
                       count_of(static_cast<std::size_t>(*least), "day"), name(most), *most);
}

}  // namespace lnet
