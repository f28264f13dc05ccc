#include "columns/intensity.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "base/names.hpp"
#include "base/text.hpp"
#include "document/network_tables.hpp"
#include "network/lixels.hpp"

namespace lnet {
namespace {

using Junctions = IntensityOf::Junctions;

const Names<Junctions>& junction_names() {
    static const Names<Junctions> names{
        {"none", Junctions::none}, {"apart", Junctions::apart}, {"spread", Junctions::spread}};
    return names;
}

std::optional<IntensityOf> intensity_of(const Document& document, const std::string& result) {
    const Record summary = document.summary(result);
    if (!summary.has("intensity_of")) return std::nullopt;
    const Record of = summary.member("intensity_of");
    return IntensityOf{
        .suffixes = of.texts("suffixes"),
        .events = of.text("events"),
        .weight = of.text("weight"),
        .period = of.text("period"),
        .junctions = value_named(junction_names(), of.text("junctions")).value_or(Junctions::none),
        .types = of.text("types"),
        .types_differ = of.flag("types_differ"),
        .formula = of.text("formula")};
}

Surface with_masses(const Network& network, const Surface& roads, std::span<const double> masses) {
    std::vector<Stretch> stretches = roads.stretches();
    std::vector<double> values = roads.values();
    for (VertexId vertex = 0; vertex < masses.size(); ++vertex) {
        if (masses[vertex] == 0.0) continue;
        for (const Arc& arc : network.arcs(vertex)) {
            const double width = std::min(network.tolerance() / 2.0, arc.length / 4.0);
            const Stretch tip = arc.is_forward()
                                    ? Stretch{arc.edge(), 0.0, width}
                                    : Stretch{arc.edge(), arc.length - width, arc.length};
            const std::uint32_t row = roads.row_at(tip.middle());
            if (row != no_id && arc.is_forward()) stretches[row].start = tip.end;
            if (row != no_id && !arc.is_forward()) stretches[row].end = tip.start;
            stretches.push_back(tip);
            values.push_back(masses[vertex] / as_double(network.degree(vertex)) / tip.length());
        }
    }
    return {network, std::move(stretches), std::move(values)};
}

}  // namespace

void IntensityOf::declare(Result& result) const {
    result.summary.set("intensity_of", Record()
                                           .set("suffixes", suffixes)
                                           .set_or_null("events", events)
                                           .set_or_null("weight", weight)
                                           .set_or_null("period", period)
                                           .set("junctions", name_of(junction_names(), junctions))
                                           .set_or_null("types", types)
                                           .set_flag("types_differ", types_differ)
                                           .set_or_null("formula", formula));
}

std::string IntensityOf::qualifiers() const {
    std::vector<std::string> parts;
    if (!events.empty()) parts.push_back("with " + events);
    if (!weight.empty()) parts.push_back("weighted by " + weight);
    if (!period.empty()) parts.push_back("over " + period);
    return join(parts, ", ");
}

IntensityOrigin::IntensityOrigin(const Document& document, const std::string& column) {
    const std::string table = surface_table(document, column);
    result = document.owner_of(table.empty() ? "events" : table, column);
    if (result.empty()) return;
    const std::string tool = document.tool_of(result);
    main_column = Result(tool, result).prefix();
    // Distances along the roads are to targets, which are not the events.
    is_from_events = tool != "dist";
    intensity = intensity_of(document, result);
    if (!intensity) return;
    is_by_product =
        std::none_of(intensity->suffixes.begin(), intensity->suffixes.end(),
                     [&](const std::string& end) { return main_column + end == column; });
    if (is_by_product) intensity.reset();
}

std::vector<std::string> made_from_events(const Document& document,
                                          std::vector<std::string> columns) {
    std::erase_if(columns, [&](const std::string& column) {
        return surface_table(document, column).empty() ||
               !IntensityOrigin(document, column).is_from_events;
    });
    return columns;
}

const std::vector<double>& non_negative_column(const Document& document, const std::string& table,
                                               const std::string& column) {
    const std::vector<double>& values = document.numbers(table, column);
    for (std::size_t row = 0; row < values.size(); ++row) {
        if (values[row] >= 0.0 && values[row] <= 1e100) continue;
        throw DataError(
            "{}, row {}: {} is {}, but must be a number of zero or more; fill it in, or leave the "
            "row out",
            table, row, in_quotes(column),
            std::isnan(values[row]) ? "missing" : number_text(values[row]));
    }
    return values;
}

std::string surface_table(const Document& document, const std::string& column) {
    if (document.has_column("lixels", column)) return "lixels";
    for (const std::string& table : document.table_names()) {
        if (table.ends_with("_lixels") && document.has_column(table, column)) return table;
    }
    return document.has_column("edges", column) ? "edges" : "";
}

Surface read_along_roads(const Document& document, const std::string& column) {
    const std::string table = surface_table(document, column);
    if (table.empty()) {
        throw DataError("neither lixels nor edges has a column {}; those of edges are: {}",
                        in_quotes(column), list_names(document.table("edges").names()));
    }
    const Network& network = document.network();
    Surface surface(network,
                    table == "edges" ? whole_edges(network)
                                     : read_stretches(network, document.table(table), table),
                    non_negative_column(document, table, column));
    if (!(surface.integral() > 0.0)) {
        throw DataError("{}: column {} is zero everywhere, so it cannot serve as an intensity",
                        table, in_quotes(column));
    }
    return surface;
}

std::vector<double> junction_masses(const Document& document, const std::string& column) {
    const IntensityOrigin origin(document, column);
    if (!origin.intensity || origin.intensity->junctions != Junctions::apart) return {};
    return non_negative_column(document, "vertices", origin.main_column + "_mass");
}

Surface read_surface(const Document& document, const std::string& column) {
    Surface roads = read_along_roads(document, column);
    const std::vector<double> masses = junction_masses(document, column);
    if (masses.empty()) return roads;
    return with_masses(document.network(), roads, masses);
}

Surface read_surface(const Document& document, const std::string& column, double total) {
    return scaled_to(document.network(), read_surface(document, column), total);
}

Surface scaled_to(const Network& network, const Surface& surface, double total) {
    std::vector<double> values = surface.values();
    for (double& value : values) value *= total / surface.integral();
    return {network, surface.stretches(), std::move(values)};
}

void check_intensity(const Document& document, const std::string& column, const Warn& warn) {
    const IntensityOrigin origin(document, column);
    if (origin.is_by_product) {
        throw DataError("{} is not a number of events per unit length, as {} is; use that",
                        in_quotes(column), in_quotes(origin.main_column));
    }
    if (!origin.intensity || origin.intensity->qualifiers().empty()) return;
    warn(fmt::format(
        "{} is an intensity of events {}, so only its shape is used, scaled to the {} here",
        in_quotes(column), origin.intensity->qualifiers(),
        count_of(document.events().size(), "event")));
}

Surface read_intensity(const Document& document, const std::string& column, const Warn& warn) {
    check_intensity(document, column, warn);
    return read_surface(document, column,
                        as_double(std::max<std::size_t>(document.events().size(), 1)));
}

}  // namespace lnet
