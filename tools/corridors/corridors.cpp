#include "corridors.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "document/network_tables.hpp"
#include "methods/corridors/knapsack.hpp"
#include "safety/places.hpp"
#include "safety/severity.hpp"
#include "safety/traits.hpp"

namespace lnet::corridors {
namespace {

using ByCell = std::vector<double>;

/// Calls visit(position, cell) for each stop of a stroke, with the node that is there, the cell
/// that ends there, or no_id.
template <typename Visit>
void for_each_stop(const Units& units, std::uint32_t stroke, const Visit& visit) {
    const StreetLinks& links = units.links();
    const std::span<const LinkEnd> steps = units.strokes().steps(stroke);
    visit(0.0, units.node_at(links.vertex_at(steps.front())));
    double entry = 0.0;
    for (const LinkEnd step : steps) {
        const double length = links[step.link].length;
        const Run cells = units.cells_of_link(step.link);
        if (cells.size() > 0 && units.reach(step) > 0.0) visit(entry + units.reach(step), no_id);
        for (std::uint32_t at = 0; at < cells.size(); ++at) {
            const std::uint32_t cell = step.is_start ? cells.first + at : cells.end - 1 - at;
            visit(entry + (step.is_start ? units.position(step.link, cell + 1)
                                         : length - units.position(step.link, cell)),
                  cell);
        }
        entry += length;
        if (const std::uint32_t node = units.node_at(links.vertex_at(step.other()));
            node != no_id || cells.size() == 0)
            visit(entry, node);
    }
}

Problem pose(const Units& units, const ByCell& values, double budget, double min_length) {
    Problem problem{std::vector<std::vector<Stop>>(units.strokes().size()),
                    {values.begin(), values.begin() + units.node_count()},
                    budget,
                    min_length};
    for (std::uint32_t stroke = 0; stroke < problem.streets.size(); ++stroke) {
        if (units.strokes().length(stroke) < 0.999 * min_length) continue;
        for_each_stop(units, stroke, [&](double position, std::uint32_t cell) {
            const bool is_node = units.is_node(cell);
            problem.streets[stroke].push_back(
                {position, is_node || cell == no_id ? 0.0 : values[cell], is_node ? cell : no_id});
        });
    }
    return problem;
}

struct Listed {
    safety::Section section;
    std::vector<std::uint32_t> cells;

    [[nodiscard]] double length() const { return section.end - section.start; }
    [[nodiscard]] double sum(const ByCell& values) const {
        double total = 0.0;
        for (const std::uint32_t cell : cells) total += values[cell];
        return total;
    }
};

/// The densest first. A junction then stays only with the first that reaches it.
std::vector<Listed> ranked(const Units& units, const Problem& problem, const Solution& solution,
                           const ByCell& values) {
    std::vector<std::pair<float, Listed>> found;
    found.reserve(solution.corridors.size());
    std::vector<std::uint32_t> cells;
    std::uint32_t walked = no_id;
    for (const auto [street, first, last] : solution.corridors) {
        if (std::exchange(walked, street) != street) {
            cells.clear();
            for_each_stop(units, street,
                          [&](double, std::uint32_t cell) { cells.push_back(cell); });
        }
        const std::vector<Stop>& stops = problem.streets[street];
        Listed listed{{street, stops[first].position, stops[last].position}, {}};
        for (std::uint32_t at = first; at <= last; ++at) {
            if (at == first ? units.is_node(cells[at]) : cells[at] != no_id)
                listed.cells.push_back(cells[at]);
        }
        const auto density = static_cast<float>(listed.sum(values) / listed.length());
        found.emplace_back(density, std::move(listed));
    }
    std::stable_sort(found.begin(), found.end(),
                     [](const auto& a, const auto& b) { return a.first > b.first; });
    std::vector<Listed> list;
    list.reserve(found.size());
    std::vector<bool> is_held(units.cell_count(), false);
    for (const auto& [density, listed] : found) {
        list.push_back({listed.section, {}});
        for (const std::uint32_t cell : listed.cells) {
            if (!is_held[cell]) list.back().cells.push_back(cell);
            is_held[cell] = true;
        }
    }
    return list;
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
    if (study.options().cost) {
        const BySeverity prices = safety::yearly_prices(study);
        add("cost", [&](std::uint32_t unit) { return mix.mean(unit, prices); });
    }
    return measures;
}

/// Adds the columns name, from and to. No two names are the same.
void add_names(const safety::Study& study, std::span<const safety::Section> sections,
               Table& table) {
    const safety::Places places(study);
    std::vector<std::string> names, from, to;
    std::map<std::string, int> uses;
    for (const safety::Section& section : sections) {
        const safety::Places::CorridorName name = places.corridor_name(section);
        const int use = ++uses[name.text];
        names.push_back(use > 1 ? fmt::format("{} ({})", name.text, use) : name.text);
        from.push_back(name.from);
        to.push_back(name.to);
    }
    table.set("name", Column::of_texts(names));
    table.set("from", Column::of_texts(from));
    table.set("to", Column::of_texts(to));
}

Table lines_of(const Units& units, std::span<const safety::Section> sections) {
    Zones lines;
    for (std::uint32_t row = 0; row < sections.size(); ++row) {
        const auto [stroke, start, end] = sections[row];
        for (const Stretch& stretch : units.strokes().stretches(stroke, start, end)) {
            if (stretch.length() > 1e-9 * (end - start)) lines.add(stretch, row, 0.0);
        }
    }
    Table table = lines_table(lines);
    for (std::uint32_t& row : lines.zone) ++row;
    table.set("rank", Column::of_integers(lines.zone));
    return table;
}

void add_tables(const safety::Study& study, const std::vector<Listed>& list,
                const std::map<std::string, ByCell>& measures, Result& result) {
    std::vector<safety::Section> sections(list.size());
    std::vector<double> values(list.size());
    for (std::size_t row = 0; row < list.size(); ++row) {
        sections[row] = list[row].section;
        values[row] = list[row].length();
    }
    Table table, curve;
    table.set("rank", counting_from(1, list.size()));
    curve.set("rank", counting_from(0, list.size() + 1));
    add_names(study, sections, table);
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
    for (const char* name : {"observed", "forecast", "harm", "cost"}) {
        if (!measures.contains(name)) continue;
        const ByCell& measure = measures.at(name);
        for (std::size_t row = 0; row < list.size(); ++row) values[row] = list[row].sum(measure);
        add(name, accurate_sum(measure));
    }
    result.add_main_table("corridors", std::move(table));
    result.add_lines(lines_of(study.units(), sections));
    result.tables.push_back({result.name() + "_curve", std::move(curve)});
}

/// What a visit needs: the forecast's interval, the accidents, and what stands out among them.
void add_details(const safety::Study& study, const risk::Forecast& forecast,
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
    safety::add_traits(study, members, alpha, table, result);
    result.tables.front().table = std::move(table);
    result.add_column("events", "_rank", study.by_event(ranks));
}

Report describe(const safety::Study& study, const Options& options, const Result& result) {
    const Table& table = result.tables.front().table;
    const auto percent = [&](const char* key) { return 100.0 * result.summary.number(key); };
    Report report{fmt::format(
        "{0}. In the past, {1:.0f}% of them were on {2:.3g}% of the streets' length, in "
        "{3}. In the future, expect {4:.0f}% on that {2:.3g}%. Quote the second figure: "
        "streets that are chosen for their record owe some of it to chance.",
        study.events_in_words(), percent("observed_share"), percent("length_share"),
        count_of(table.rows(), "corridor"), percent("forecast_share"))};
    if (options.rank == "harm")
        report.back() +=
            fmt::format(" They hold {:.0f}% of the forecast harm, and were chosen for it.",
                        percent("harm_share"));
    if (options.study.cost)
        report.back() += fmt::format(" Their accidents will cost about {} a year.",
                                     rounded_text(result.summary.number("cost")));
    report.push_back(fmt::format("No other choice within that budget holds over {:.2f}% more.",
                                 std::ceil(100.0 * percent("gap")) / 100.0));
    for (std::size_t row = 0; row < std::min<std::size_t>(10, table.rows()); ++row)
        report.push_back(fmt::format(
            "{}. {} ({}): {} observed, {} forecast.", row + 1, table["name"].as_text(row),
            length_text(table["length"].numbers()[row], study.document().unit()),
            table["observed"].numbers()[row], rounded_text(table["forecast"].numbers()[row])));
    return report;
}

}  // namespace

Findings analyse(const Document& document, const Options& options, Context& context) {
    const Warn warn = context.warner();
    const safety::Study study(document, options.study,
                              safety::Period(document, options.study, context), warn);
    safety::check_severities(study, options.rank == "harm");
    const risk::Forecast forecast = study.forecast();
    if (study.period().events.size() < 100)
        warn("with under a hundred events, the forecast is little more than an even spread");

    const Units& units = study.units();
    const std::map<std::string, ByCell> measures = measures_of(study, forecast);
    const ByCell& values = measures.at(options.rank);
    if (!(accurate_sum(values) > 0.0)) throw DataError("by --harm, every event weighs nothing");
    const Problem problem =
        pose(units, values, options.share * units.network().total_length(),
             options.min_length.value_or(document.crs().empty() ? 4.0 * units.window() : 400.0));
    const Solution solution = solve(problem);
    if (solution.corridors.empty())
        warn(
            fmt::format("no corridor of at least {} fits on a street and within the budget of {}; "
                        "lower --min-length or raise --share",
                        length_text(problem.min_length, document.unit()),
                        length_text(problem.budget, document.unit())));

    Findings findings{context.new_result("corridors"), {}};
    study.summarise(findings.result.summary);
    findings.result.summary.set("corridors", solution.corridors.size())
        .set("rank", options.rank)
        .set("min_length", problem.min_length)
        .set("gap", solution.corridors.empty() ? 0.0 : solution.bound / solution.value - 1.0);
    const std::vector<Listed> list = ranked(units, problem, solution, values);
    add_tables(study, list, measures, findings.result);
    add_details(study, forecast, list, findings.result);
    findings.report = describe(study, options, findings.result);
    study.store_fits(findings.result);
    return findings;
}

}  // namespace lnet::corridors
