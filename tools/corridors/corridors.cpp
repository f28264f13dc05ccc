#include "corridors.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "document/network_tables.hpp"
#include "methods/corridors/knapsack.hpp"
#include "safety/diagnosis.hpp"
#include "safety/figures.hpp"
#include "safety/places.hpp"
#include "safety/severity.hpp"
#include "safety/side_by_side.hpp"
#include "safety/streets.hpp"

namespace lnet::corridors {
namespace {

using safety::Street;
using ByCell = std::vector<double>;

constexpr double usual_share = 0.1;
constexpr std::size_t most_corridors = 500;

/// Lowers the budget to a round share of the length, until the list is short enough for a plan.
/// Longer corridors would do that too, but would miss the towns, where the accidents are.
void shorten_list(double total_length, Problem& problem, Solution& solution) {
    while (solution.corridors.size() > most_corridors) {
        problem.budget =
            total_length * round_down_nicely(problem.budget / total_length * most_corridors /
                                             as_double(solution.corridors.size()));
        solution = solve(problem);
    }
}

/// Puts the streets' stops into the problem, with their values.
void add_streets(const Units& units, const ByCell& values, const std::vector<Street>& streets,
                 Problem& problem) {
    problem.node_values.assign(values.begin(), values.begin() + units.node_count());
    for (const Street& street : streets) {
        std::vector<Stop>& stops = problem.streets.emplace_back(street.stops_to_choose());
        for (std::size_t at = 0; at < stops.size(); ++at) {
            if (const std::uint32_t cell = street.cells[at]; units.is_node(cell))
                stops[at].node = cell;
            else if (cell != no_id)
                stops[at].value = values[cell];
        }
    }
}

struct Listed {
    safety::Section section;              ///< of the main carriageway
    std::vector<safety::Section> beside;  ///< of the others
    double length = 0.0;                  ///< of them all
    std::vector<std::uint32_t> cells;

    [[nodiscard]] double sum(const ByCell& values) const {
        double total = 0.0;
        for (const std::uint32_t cell : cells) total += values[cell];
        return total;
    }
};

/// Joins those that touch.
std::vector<safety::Section> joined(std::vector<safety::Section> sections) {
    std::ranges::sort(sections, {},
                      [](const safety::Section& own) { return std::pair(own.stroke, own.start); });
    std::vector<safety::Section> whole;
    for (const safety::Section& next : sections) {
        if (!whole.empty() && whole.back().stroke == next.stroke &&
            next.start <= whole.back().end * (1.0 + 1e-12))
            whole.back().end = next.end;
        else
            whole.push_back(next);
    }
    return whole;
}

Listed listed_of(const Units& units, const Street& street, const Corridor& corridor) {
    const std::vector<Stop>& stops = street.stops;
    const auto [number, first, last] = corridor;
    std::vector<safety::Section> beside;
    for (const auto& [stop, road] : street.beside) {
        if (first < stop && stop <= last && road.start < road.end) beside.push_back(road);
    }
    Listed listed{{street.stroke, stops[first].position, stops[last].position},
                  joined(std::move(beside)),
                  stops[last].road() - stops[first].road(),
                  {}};
    for (std::uint32_t at = first; at <= last; ++at) {
        if (at == first ? units.is_node(street.cells[at]) : street.cells[at] != no_id)
            listed.cells.push_back(street.cells[at]);
    }
    return listed;
}

/// The densest first. A junction then stays only with the first that reaches it.
void rank(std::vector<Listed>& list, const ByCell& values) {
    std::ranges::stable_sort(list, std::greater(), [&](const Listed& listed) {
        return static_cast<float>(listed.sum(values) / listed.length);
    });
    std::vector<bool> is_held(values.size(), false);
    for (Listed& listed : list) {
        for (const std::uint32_t cell : std::exchange(listed.cells, {})) {
            if (!is_held[cell]) listed.cells.push_back(cell);
            is_held[cell] = true;
        }
    }
}

/// The killed and seriously injured; empty unless each fatal or serious accident counts its own.
ByCell severe_people(const safety::Study& study, std::span<const std::uint32_t> severities) {
    const Document& document = study.document();
    const auto count = [&](const char* column, std::uint32_t event) {
        return document.has_column("events", column) ? document.numbers("events", column)[event]
                                                     : missing;
    };
    ByCell people(study.units().cell_count(), 0.0);
    for (const std::uint32_t event : study.events()) {
        if (severities[event] > static_cast<std::uint32_t>(Severity::serious)) continue;
        const double own = std::fmax(0.0, count("build_killed", event)) +
                           std::fmax(0.0, count("build_seriously_injured", event));
        if (own < 1.0) return {};
        people[study.cell_of(event)] += own;
    }
    return people;
}

/// What is summed over a corridor, by the name of its column.
std::map<std::string, ByCell> measures_of(const safety::Study& study,
                                          const risk::Forecast& forecast) {
    const Units& units = study.units();
    std::map<std::string, ByCell> measures;
    ByCell& observed = measures["observed"] = ByCell(units.cell_count(), 0.0);
    for (const std::uint32_t event : study.events()) ++observed[study.cell_of(event)];
    const auto add = [&](const char* name, const auto& weight) {
        ByCell& values = measures[name] = ByCell(units.cell_count());
        for (std::uint32_t cell = 0; cell < values.size(); ++cell)
            values[cell] = forecast.of_cell(units, cell) * weight(units.unit_of(cell));
    };
    add("forecast", [](std::uint32_t) { return 1.0; });
    if (!safety::has_severity(study.document())) return measures;
    const safety::SeverityMix mix(study, forecast, "harm");
    add("harm", [&](std::uint32_t unit) { return mix.mean(unit, study.options().harm); });
    add("severe_forecast", [&](std::uint32_t unit) { return mix.mean(unit, {1.0, 1.0}); });
    const std::vector<std::uint32_t> severities = safety::read_severities(study.document(), "harm");
    ByCell& severe = measures["severe"] = ByCell(units.cell_count(), 0.0);
    ByCell& serious = measures["serious"] = severe;
    for (const std::uint32_t event : study.events()) {
        if (severities[event] <= static_cast<std::uint32_t>(Severity::serious))
            ++severe[study.cell_of(event)];
        if (severities[event] == static_cast<std::uint32_t>(Severity::serious))
            ++serious[study.cell_of(event)];
    }
    if (ByCell people = severe_people(study, severities); !people.empty())
        measures["severe_people"] = std::move(people);
    if (study.options().cost) {
        const BySeverity prices = safety::yearly_prices(study);
        add("cost", [&](std::uint32_t unit) { return mix.mean(unit, prices); });
    }
    return measures;
}

/// Adds the columns name, from and to. No two names are the same.
void add_names(const safety::Places& places, std::span<const safety::Section> sections,
               Table& table) {
    std::vector<std::string> names, from, to;
    std::map<std::string, int> uses;
    for (const safety::Section& section : sections) {
        const safety::Places::CorridorName name = places.corridor_name(section);
        ++uses[name.text];
        names.push_back(name.text);
        from.push_back(name.from);
        to.push_back(name.to);
    }
    for (std::size_t row = 0; row < names.size(); ++row) {
        if (uses[names[row]] > 1)
            names[row] += " near " + places.coordinates(places.centre(sections[row]));
    }
    table.set("name", Column::of_texts(names));
    table.set("from", Column::of_texts(from));
    table.set("to", Column::of_texts(to));
}

/// The main carriageway comes first.
std::vector<Stretch> road_of(const Units& units, const Listed& listed) {
    std::vector<Stretch> road;
    const auto add = [&](const safety::Section& part) {
        for (const Stretch& stretch :
             units.strokes().stretches(part.stroke, part.start, part.end)) {
            if (stretch.length() > 1e-9 * listed.length) road.push_back(stretch);
        }
    };
    add(listed.section);
    std::ranges::for_each(listed.beside, add);
    return road;
}

Table lines_of(const Units& units, std::span<const Listed> list) {
    Zones lines;
    for (std::uint32_t row = 0; row < list.size(); ++row) {
        for (const Stretch& stretch : road_of(units, list[row])) lines.add(stretch, row, 0.0);
    }
    Table table = lines_table(lines);
    for (std::uint32_t& row : lines.zone) ++row;
    table.set("rank", Column::of_integers(lines.zone));
    return table;
}

void add_tables(const safety::Study& study, const safety::Places& places,
                const std::vector<Listed>& list, const std::map<std::string, ByCell>& measures,
                Result& result) {
    std::vector<safety::Section> sections(list.size());
    std::vector<double> values(list.size()), spans(values);
    for (std::size_t row = 0; row < list.size(); ++row) {
        sections[row] = list[row].section;
        values[row] = list[row].length;
        spans[row] = sections[row].end - sections[row].start;
    }
    Table table, curve;
    table.set("rank", counting_from(1, list.size()));
    curve.set("rank", counting_from(0, list.size() + 1));
    add_names(places, sections, table);
    const auto add = [&](const std::string& name, double whole) {
        table.set(name, values);
        if (name == "cost")
            return static_cast<void>(result.summary.set(name, accurate_sum(values)));
        std::vector<double> shares(values.size() + 1, 0.0);
        for (std::size_t row = 0; row < values.size(); ++row)
            shares[row + 1] = shares[row] + values[row] / whole;
        result.summary.set(name + "_share", shares.back());
        curve.set(name + "_share", std::move(shares));
    };
    add("length", study.units().network().total_length());
    table.set("span", std::move(spans));
    for (const char* name : {"observed", "forecast", "harm", "cost"}) {
        if (!measures.contains(name)) continue;
        const ByCell& measure = measures.at(name);
        for (std::size_t row = 0; row < list.size(); ++row) values[row] = list[row].sum(measure);
        add(name, accurate_sum(measure));
    }
    const double events = as_double(study.events().size());
    for (std::size_t row = 0; row < list.size(); ++row)
        values[row] = table["observed"].numbers()[row] / events;
    table.set("share", values);
    result.add_main_table("corridors", std::move(table));
    result.add_lines(lines_of(study.units(), list));
    result.tables.push_back({result.name() + "_curve", std::move(curve)});
}

/// Sets the number of fatal and serious accidents and, if there are any, the corridors' share of
/// them and of their victims.
void summarise_severe(const std::vector<Listed>& list,
                      const std::map<std::string, ByCell>& measures, Record& summary) {
    if (!measures.contains("severe")) return;
    summary.set("severe", accurate_sum(measures.at("severe")));
    if (summary.number("severe") == 0.0) return;
    summary.set("serious", accurate_sum(measures.at("serious")));
    if (measures.contains("severe_people"))
        summary.set("severe_people", accurate_sum(measures.at("severe_people")));
    for (const std::string name : {"severe", "severe_forecast", "severe_people"}) {
        if (!measures.contains(name)) continue;
        double held = 0.0;
        for (const Listed& listed : list) held += listed.sum(measures.at(name));
        summary.set(name + "_share", held / accurate_sum(measures.at(name)));
    }
}

/// What a visit needs: the forecast's interval, the accidents, what stands out among them, and
/// the rates.
void add_details(const safety::Study& study, const safety::Places& places,
                 const safety::Diagnosis& diagnosis, const risk::Forecast& forecast,
                 const std::vector<Listed>& list, Result& result) {
    constexpr double alpha = 0.05;
    ByCell ranks(study.units().cell_count(), missing);
    Column lower, upper;
    for (std::size_t row = 0; row < list.size(); ++row) {
        for (const std::uint32_t cell : list[row].cells) ranks[cell] = as_double(row + 1);
        const auto [low, high] = forecast.of_cells(study.units(), list[row].cells).interval();
        lower.push_number(low);
        upper.push_number(high);
    }
    Table table = std::move(result.tables.front().table);
    table.set("forecast_lower", std::move(lower));
    table.set("forecast_upper", std::move(upper));
    std::vector<std::vector<std::uint32_t>> events(list.size());
    for (const std::uint32_t event : study.events()) {
        const double rank = ranks[study.cell_of(event)];
        if (!std::isnan(rank)) events[static_cast<std::size_t>(rank) - 1].push_back(event);
    }
    std::vector<safety::Members> members(list.size());
    for (std::size_t row = 0; row < list.size(); ++row) members[row].events = events[row];
    safety::add_severities(study, members, table);
    safety::add_traits(diagnosis, members, alpha, table, result);
    std::vector<safety::Measured> measured;
    measured.reserve(list.size());
    for (std::size_t row = 0; row < list.size(); ++row)
        measured.push_back(
            {list[row].cells, events[row], no_id, road_of(study.units(), list[row])});
    safety::add_figures(study, places, measured, table);
    result.tables.front().table = std::move(table);
    result.add_column("events", "_rank", study.by_event(ranks));
}

Report describe(const safety::Study& study, const Options& options, const Result& result) {
    const Table& table = result.tables.front().table;
    const auto percent = [&](const char* key) { return 100.0 * result.summary.number(key); };
    Report report{fmt::format(
        "{0}. In the past, {1:.0f}% of them were on {2:.3g}% of the streets' length, in "
        "{3}. In the future, expect {4:.0f}% on that {2:.3g}%. Quote the second figure{5}.",
        study.events_in_words(), percent("observed_share"), percent("length_share"),
        count_of(table.rows(), "corridor"), percent("forecast_share"),
        study.newer_geocoding() ? ": it follows the way in which accidents are now put on the map"
        : percent("forecast_share") < percent("observed_share")
            ? ": streets that are chosen for their record owe some of it to chance"
            : "")};
    if (result.summary.has("severe_share"))
        report.back() += fmt::format(
            " They had {}. Expect {:.0f}% of the {} accidents.",
            safety::severe_share_words(result.summary), percent("severe_forecast_share"),
            result.summary.number("serious") == 0.0 ? "fatal" : "fatal and serious");
    if (options.rank == "harm")
        report.back() +=
            fmt::format(" They hold {:.0f}% of the forecast harm, and were chosen for it.",
                        percent("harm_share"));
    if (options.study.cost)
        report.back() += fmt::format(" Their accidents will cost about {} a year.",
                                     rounded_text(result.summary.number("cost")));
    const auto length = [&](double value) { return safety::length_words(study, value); };
    report.push_back(fmt::format(
        "Each is at least {} long, and {} from the next on its street. No other such choice "
        "within that budget holds over {:.2f}% more.",
        length(result.summary.number("min_length")), length(result.summary.number("min_gap")),
        std::ceil(100.0 * percent("gap")) / 100.0));
    for (std::size_t row = 0; row < std::min<std::size_t>(10, table.rows()); ++row)
        report.push_back(
            fmt::format("{}. {} ({}): {} observed, {} forecast.", row + 1,
                        table["name"].as_text(row), length(table["span"].numbers()[row]),
                        with_commas(static_cast<std::size_t>(table["observed"].numbers()[row])),
                        rounded_text(table["forecast"].numbers()[row])));
    return report;
}

}  // namespace

Findings analyse(const Document& document, const Options& options, Context& context) {
    const Warn warn = context.warner();
    safety::check_area(document, options.study);
    const safety::Study study(document, options.study,
                              safety::Period(document, options.study, context), warn);
    safety::check_severities(study, options.rank == "harm");
    const Units& units = study.units();
    Problem problem;
    problem.budget = options.share.value_or(usual_share) * units.network().total_length();
    const double in_a_town = document.crs().empty() ? 4.0 * units.window() : 400.0;
    problem.min_length = options.min_length.value_or(safety::suitable_min_length(study, in_a_town));
    problem.min_gap = options.min_gap.value_or(problem.min_length);
    risk::Forecast forecast;
    std::map<std::string, ByCell> measures;
    std::vector<Street> streets;
    std::optional<safety::Places> places;
    safety::side_by_side(
        [&] {
            forecast = study.forecast();
            measures = measures_of(study, forecast);
        },
        [&] { streets = safety::find_streets(study, problem.min_length, problem.budget); },
        [&] { places.emplace(study); });
    if (study.period().events.size() < 100)
        warn("with under a hundred events, the forecast is little more than an even spread");
    const ByCell& values = measures.at(options.rank);
    if (!(accurate_sum(values) > 0.0)) throw DataError("by --harm, every event weighs nothing");

    add_streets(units, values, streets, problem);
    Solution solution = solve(problem);
    const std::size_t at_first = solution.corridors.size();
    if (!options.share && safety::is_region(units.network(), in_a_town))
        shorten_list(units.network().total_length(), problem, solution);
    if (solution.corridors.empty())
        warn(
            fmt::format("no corridor of at least {} fits on a street and within the budget of {}; "
                        "lower --min-length or raise --share",
                        safety::length_words(study, problem.min_length),
                        safety::length_words(study, problem.budget)));

    Findings findings{context.new_result("corridors"), {}};
    study.summarise(findings.result.summary);
    findings.result.summary.set("corridors", solution.corridors.size())
        .set("rank", options.rank)
        .set("min_length", problem.min_length)
        .set("min_gap", problem.min_gap)
        .set("gap", solution.corridors.empty() ? 0.0 : solution.bound / solution.value - 1.0);
    std::vector<Listed> list;
    list.reserve(solution.corridors.size());
    for (const Corridor& corridor : solution.corridors)
        list.push_back(listed_of(units, streets[corridor.street], corridor));
    rank(list, values);
    summarise_severe(list, measures, findings.result.summary);
    std::optional<safety::Diagnosis> diagnosis;
    safety::side_by_side(
        [&] { add_tables(study, places.value(), list, measures, findings.result); },
        [&] { diagnosis.emplace(study); });
    add_details(study, places.value(), diagnosis.value(), forecast, list, findings.result);
    findings.report = describe(study, options, findings.result);
    if (solution.corridors.size() < at_first)
        findings.report.push_back(
            fmt::format("A tenth of the length would take {} corridors; --share {} lists them all.",
                        with_commas(at_first), usual_share));
    study.store_fits(findings.result);
    return findings;
}

}  // namespace lnet::corridors
