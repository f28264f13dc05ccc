#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cstring>
#include <numeric>
#include <set>

#include "base/text.hpp"
#include "columns/marks.hpp"
#include "columns/times.hpp"
#include "report/contents.hpp"

namespace lnet::report {
namespace {

constexpr std::size_t most_usual_values = 40, most_values = 200, most_usual_marks = 6;

std::vector<std::string> numbered(int first, int last) {
    std::vector<std::string> levels{""};
    for (int number = first; number <= last; ++number)
        levels.push_back(fmt::format("{:02}", number));
    return levels;
}

/// Those that some event has.
std::vector<Facet> time_facets(const std::vector<std::optional<Moment>>& times) {
    const TimeSpan span(times);
    if (span.empty()) return {};
    const int first_year = std::stoi(date_text(span.first));
    std::vector<Facet> facets{
        {"year", "Year", "year", numbered(first_year, std::stoi(date_text(span.last)))},
        {"month", "Month", "month"},
        {"weekday", "Day", "weekday", {"", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"}},
        {"hour", "Hour", "hour", numbered(0, 23)},
        {"day", "", "day", numbered(1, 31)},
        {"minute", "", "minute", numbered(0, 59)}};
    // A part of a year must not pass for a good one.
    if (const std::string period = period_text(span.first, span.last);
        period.size() > std::strlen("2000 to 2000"))
        facets[0].note = period;
    for (const char* name : month_names) facets[1].levels.emplace_back(name, 3);
    for (const std::optional<Moment>& time : times) {
        std::array<int, 6> codes{};
        if (time) {
            const std::chrono::sys_days day{std::chrono::days(time->day)};
            const std::chrono::year_month_day date(day);
            const auto known = [&](Precision needed, unsigned code) {
                return time->precision() <= needed ? static_cast<int>(code) : 0;
            };
            codes = {static_cast<int>(date.year()) - first_year + 1,
                     known(Precision::month, static_cast<unsigned>(date.month())),
                     known(Precision::day, std::chrono::weekday(day).iso_encoding()),
                     time->seconds ? *time->seconds / 3600 % 24 + 1 : 0,
                     known(Precision::day, static_cast<unsigned>(date.day())),
                     time->seconds ? *time->seconds / 60 % 60 + 1 : 0};
        }
        for (std::size_t at = 0; at < codes.size(); ++at)
            facets[at].codes.push_back(static_cast<std::uint32_t>(codes.at(at)));
    }
    std::erase_if(facets, [](const Facet& facet) {
        return *std::max_element(facet.codes.begin(), facet.codes.end()) == 0;
    });
    return facets;
}

Facet severity_facet(const Column& column) {
    constexpr std::array<std::string_view, 4> stored{"fatal", "serious", "slight", "damage"};
    Facet facet{
        "severity", "Severity", "severity", {"", "Fatal", "Serious", "Slight", "Damage only"}};
    for (std::size_t row = 0; row < column.size(); ++row) {
        const auto* const found = std::find(stored.begin(), stored.end(), column.as_text(row));
        facet.codes.push_back(
            found == stored.end() ? 0 : static_cast<std::uint32_t>(found - stored.begin()) + 1);
    }
    if (std::find(facet.codes.begin(), facet.codes.end(), 4) == facet.codes.end())
        facet.levels.pop_back();
    return facet;
}

/// Counting the parts of lists such as "Driver;Pedestrian".
bool has_at_most(const Column& column, std::size_t values) {
    std::set<std::string> cells, parts;
    for (std::size_t row = 0; row < column.size() && parts.size() <= values; ++row) {
        if (column.is_null(row) || !cells.insert(column.as_text(row)).second) continue;
        for (const std::string& part : split(to_lower(column.as_text(row)), ';'))
            parts.emplace(trim(part));
    }
    return parts.size() <= values;
}

Facet column_facet(const std::string& name, const Column& column, bool is_mark) {
    Facet facet{name, name, is_mark ? "mark" : "detail"};
    if (is_mark) {
        const Categories categories(column);
        facet.levels.insert(facet.levels.end(), categories.names.begin(), categories.names.end());
        for (const std::uint32_t code : categories.of_row)
            facet.codes.push_back(code == no_id ? 0 : code + 1);
        return facet;
    }
    for (std::uint32_t row = 0; row < column.size(); ++row) {
        facet.levels.push_back(plain_text(column, row));
        facet.codes.push_back(row + 1);
    }
    return facet;
}

/// How many events' marks are guessed wrongly from their levels of another facet.
std::size_t wrong_guesses(const Facet& mark, const Facet* other) {
    const std::size_t width = mark.levels.size();
    std::vector<std::size_t> counts(width * (other != nullptr ? other->levels.size() : 1), 0);
    for (std::size_t event = 0; event < mark.codes.size(); ++event) {
        if (mark.codes[event] > 0)
            ++counts[(other != nullptr ? other->codes[event] * width : 0) + mark.codes[event]];
    }
    std::size_t wrong = 0;
    for (std::size_t first = 0; first < counts.size(); first += width) {
        const std::span own(counts.data() + first, width);
        wrong += std::accumulate(own.begin(), own.end(), std::size_t{0}) -
                 *std::max_element(own.begin(), own.end());
    }
    return wrong;
}

/// Whether a mark all but repeats what another facet tells, as a day's name does.
bool repeats(const Facet& mark, const Facet& other) {
    return other.is_charted() && 20 * wrong_guesses(mark, &other) <= wrong_guesses(mark, nullptr);
}

/// Kinds whose values each recur, so that no name or number plate is among them. Those that stand
/// out at some place come first.
void add_usual_marks(const Contents& contents, std::vector<Facet>& facets) {
    const Table& events = contents.document.table("events");
    std::set<std::string> striking;
    for (const Part& part : contents.parts) {
        if (!part.digest.places || !part.digest.places->traits) continue;
        for (const views::Trait& trait : *part.digest.places->traits) striking.insert(trait.mark);
    }
    std::vector<std::string> names = events.names();
    std::stable_partition(names.begin(), names.end(),
                          [&](const std::string& name) { return striking.contains(name); });
    const std::string severity = contents.source_of_events().member("options").text("severity");
    std::size_t added = 0;
    for (const std::string& name : names) {
        if (added == most_usual_marks ||
            contains(" edge offset x y snap time ", " " + name + " ") ||
            name.starts_with("build_") || name == severity ||
            !contents.document.owner_of("events", name).empty() ||
            !has_at_most(events[name], std::min(most_usual_values, events.rows() / 10)))
            continue;
        Facet mark = column_facet(name, events[name], true);
        if (mark.levels.size() < 3 || mark.levels.size() > 10 * most_values ||
            std::any_of(facets.begin(), facets.end(),
                        [&](const Facet& other) { return repeats(mark, other); }))
            continue;
        facets.push_back(std::move(mark));
        ++added;
    }
    const std::vector<std::string> order = events.names();
    std::sort(facets.end() - static_cast<std::ptrdiff_t>(added), facets.end(),
              [&](const Facet& a, const Facet& b) {
                  return std::find(order.begin(), order.end(), a.key) <
                         std::find(order.begin(), order.end(), b.key);
              });
}

}  // namespace

std::vector<Facet> facets_of(const Contents& contents) {
    const Table& events = contents.document.table("events");
    std::vector<Facet> facets = time_facets(contents.times);
    if (events.has("build_severity")) facets.push_back(severity_facet(events["build_severity"]));
    if (contents.options.columns) {
        std::set<std::string> seen{"time", "build_severity"};
        for (const std::string& name : *contents.options.columns) {
            if (!events.has(name))
                throw DataError("--columns: events have no column {}; their columns are: {}",
                                in_quotes(name), list_names(events.names()));
            if (seen.insert(name).second)
                facets.push_back(column_facet(
                    name, events[name],
                    has_at_most(events[name], std::min(most_values, events.rows() / 2))));
        }
        return facets;
    }
    add_usual_marks(contents, facets);
    for (const std::string& id :
         {contents.latest("id"), contents.latest("unique-by"), std::string("id")}) {
        if (!events.has(id)) continue;
        facets.push_back(column_facet(id, events[id], false));
        break;
    }
    return facets;
}

}  // namespace lnet::report
