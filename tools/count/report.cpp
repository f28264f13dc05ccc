#include "report.hpp"

#include <algorithm>
#include <cmath>

#include "base/miles.hpp"
#include "base/text.hpp"
#include "columns/vocabulary.hpp"
#include "safety/traffic.hpp"

namespace lnet::count {
namespace {

std::string figure_text(const std::string& name, double value, Unit unit, bool in_miles) {
    if (std::isnan(value)) return "-";
    if (name.ends_with("share") || name == "recorded") return fmt::format("{:.1f}%", 100.0 * value);
    if (name == "length") return length_text(value, unit, in_miles);
    if (in_miles && name.ends_with("rate")) value *= metres_per_mile / 1000.0;
    return name.ends_with("rate") || name == "per_day" || name == "traffic_ratio" || value < 10.0
               ? rounded_text(value)
               : with_commas(static_cast<std::size_t>(std::round(value)));
}

/// Columns with nothing to tell are left out, so that the rest fit a terminal.
std::string table_text(const Table& table, std::size_t variables, Unit unit, bool in_miles) {
    constexpr std::size_t most_rows = 40;
    const std::size_t rows = std::min(table.rows(), most_rows);
    const auto is_always = [&](const std::string& name, double value) {
        return !table.has(name) || std::ranges::all_of(table[name].numbers(), [&](double own) {
            return std::isnan(own) || std::abs(own - value) < 1e-9;
        });
    };
    std::vector<std::string> lines(rows + 1);
    for (std::size_t at = 0; at < table.entries().size(); ++at) {
        const auto& [name, column] = table.entries()[at];
        if (name == "vehicle_km" || (name == "share" && table.has("severe_share")) ||
            (name == "unplaced" && is_always(name, 0.0)) ||
            ((name == "recorded" || name == "adjusted") && is_always("recorded", 1.0)))
            continue;
        std::vector<std::string> cells{name};
        for (std::size_t row = 0; row < rows; ++row)
            cells.push_back(at >= variables       ? figure_text(name, column.numbers()[row], unit,
                                                                in_miles && table.has("length"))
                            : column.is_null(row) ? "(unknown)"
                                                  : printable(column.as_text(row)));
        std::size_t width = 0;
        for (const std::string& cell : cells)
            width = std::max(width, static_cast<std::size_t>(std::ranges::count_if(
                                        cell, [](char c) { return (c & 0xc0) != 0x80; })));
        for (std::size_t row = 0; row <= rows; ++row)
            lines[row] += at < variables ? fmt::format("  {:<{}}", cells[row], width)
                                         : fmt::format("  {:>{}}", cells[row], width);
    }
    if (table.rows() > rows)
        lines.push_back(
            fmt::format("  and {}; --csv prints all", count_of(table.rows() - rows, "more row")));
    return join(lines, "\n");
}

std::string trend_text(const Record& summary) {
    if (std::isnan(summary.number("trend")))
        return "The records are too short or too few for a trend: it takes two years and 20 "
               "accidents.";
    const double lower = summary.number("trend_lower"), upper = summary.number("trend_upper");
    return fmt::format(
        "The trend of all these accidents is {:+.1f}% a year (95% interval {:+.1f}% to {:+.1f}%): "
        "{}. It allows for the seasons, for the time recorded, and for how much the counts vary.",
        100.0 * summary.number("trend"), 100.0 * lower, 100.0 * upper,
        upper < 0.0   ? "a fall"
        : lower > 0.0 ? "a rise"
                      : "no clear rise or fall");
}

void describe_time(const Document& document, const Table& table, const Record& summary,
                   Report& report) {
    if (table.has("recorded")) {
        report.push_back(trend_text(summary));
        if (std::ranges::any_of(table["recorded"].numbers(),
                                [](double share) { return std::abs(share - 1.0) > 1e-9; }))
            report.emplace_back(
                "Not every period was recorded alike, or to its end. Compare the adjusted counts, "
                "which are estimates for whole periods with whole records.");
    }
    if (summary.number("unplaced") > 0.0)
        report.push_back(fmt::format(
            "lnet-build could not place a further {} on these roads; they are under unplaced.",
            rounded_text(summary.number("unplaced"))));
    const Table* const dated = document.find_table("unplaced");
    if (const double undated = document.summary("build").number("dropped") -
                               (dated == nullptr ? 0.0 : as_double(dated->rows()));
        table.has("unplaced") && undated > 0.0)
        report.push_back(
            fmt::format("Not in the table, having neither a place nor a date: {} of the files.",
                        count_of(static_cast<std::size_t>(undated), "row")));
    if (table.has("unplaced") && std::isnan(summary.number("unplaced")))
        report.emplace_back(
            "The rows that lnet-build could not place are not shown, since only their time, "
            "severity, road user, collision, light and surface are kept.");
}

void describe_roads(const Document& document, const std::vector<Variable>& variables,
                    const Table& table, const Record& summary, bool in_miles, Report& report) {
    const bool is_of_junctions = table.has("junctions");
    std::string unit = summary.text("rate_unit");
    if (in_miles && !is_of_junctions) unit.replace(unit.find("km"), 2, "mile");
    report.push_back(fmt::format(
        "The rate is in {}.{}", unit,
        table.has("traffic_rate")
            ? fmt::format(" The traffic rate is in accidents per million vehicle-{}, "
                          "where {} is known, taken as vehicles a day.",
                          in_miles ? "miles" : "km", in_quotes(summary.text("exposure")))
        : table.has("traffic_ratio") ? " " + safety::traffic_unit_words(summary.text("exposure"))
                                     : ""));
    if (std::ranges::count(variables, Variable::Source::road, &Variable::source) > 0)
        report.push_back(fmt::format(
            "The {} within {} of a junction count for its main road: the busiest or, where traffic "
            "is not known, the longest. Equal roads share them.",
            count_of(static_cast<std::size_t>(summary.number("at_junctions")), "accident"),
            length_text(summary.number("junction_radius"), document.unit(), in_miles)));
    if (variables.size() != 1) return;
    constexpr double least_to_quote = 10.0;
    const bool has_severe = table.has("severe_share");
    const std::vector<double>& counts = table[has_severe ? "severe" : "observed"].numbers();
    const std::vector<double>& shares = table[has_severe ? "severe_share" : "share"].numbers();
    const std::vector<double>& sizes =
        table[is_of_junctions ? "junction_share" : "length_share"].numbers();
    const Column& labels = table[variables.front().name];
    std::size_t worst = no_row;
    double most = 0.0;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (labels.is_null(row) || counts[row] < least_to_quote || !(sizes[row] > 0.0) ||
            !(shares[row] - sizes[row] > most))
            continue;
        most = shares[row] - sizes[row];
        worst = row;
    }
    if (worst != no_row)
        report.push_back(fmt::format(
            "The largest excess over its share is at {} {}: {} of the {}accidents{}, on {} of the "
            "{}. More "
            "traffic alone can cause that.",
            variables.front().name, in_quotes(labels.as_text(worst)), percent_text(shares[worst]),
            has_severe ? "severe " : "", is_of_junctions ? " at junctions" : "",
            percent_text(sizes[worst]), is_of_junctions ? "junctions" : "length"));
}

}  // namespace

Report describe(const Document& document, const std::vector<Variable>& variables,
                const Result& result, bool in_miles) {
    in_miles = in_miles && document.unit() == Unit::metre;
    const Table& table = result.tables.front().table;
    const Record& summary = result.summary;
    Report report{
        fmt::format(
            "{}{}{}{}.", count_of(static_cast<std::size_t>(summary.number("events")), "accident"),
            focus_in_words(summary.text("focus")),
            summary.text("from").empty()
                ? ""
                : fmt::format(", from {} to {}", summary.text("from"), summary.text("until")),
            variables.empty() ? "" : ", by " + join(summary.texts("by"), " and ")),
        table_text(table, variables.size(), document.unit(), in_miles)};
    if (summary.flag("overlaps"))
        report.emplace_back(
            "An accident with several values counts under each, so the rows overlap and add up to "
            "more than the total.");
    describe_time(document, table, summary, report);
    if (table.has("rate")) describe_roads(document, variables, table, summary, in_miles, report);
    if (table.has("severe"))
        report.push_back(fmt::format(
            "Severe means fatal or serious.{}",
            summary.number("ungraded") > 0.0
                ? fmt::format(
                      " It leaves out {} whose severity, or degree of injury, is not known.",
                      count_of(static_cast<std::size_t>(summary.number("ungraded")), "accident"))
                : ""));
    return report;
}

}  // namespace lnet::count
