#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "document/network_tables.hpp"
#include "plot/views.hpp"

namespace lnet {
namespace {

using namespace picture;

/// A table's rows on the map, all of one shade.
MapLayer layer_of(const Document& document, const std::string& table, const std::string& name,
                  const Shade& shade = {}) {
    const Table& rows = document.table(table);
    MapLayer layer{name, {}, {}, {{shade}, std::vector<std::uint8_t>(rows.rows(), 0)}};
    const std::string lines =
        document.find_table(table + "_lines") != nullptr ? table + "_lines" : table;
    if (table == "edges") {
        layer.shapes = document.shapes().lines();
    } else if (lines != table ||
               (table != "events" && rows.has("edge") && rows.has("start") && rows.has("end"))) {
        for (const Stretch& stretch :
             read_stretches(document.network(), document.table(lines), lines))
            layer.shapes.add_line(document.shapes().line_of(stretch));
    } else if (table == "events") {
        for (const Point point : document.shapes().points_at(document.events()))
            layer.shapes.add_line({&point, 1});
    } else if (rows.has("x") && rows.has("y")) {
        const std::vector<double>& x = document.numbers(table, "x");
        const std::vector<double>& y = document.numbers(table, "y");
        for (std::uint32_t row = 0; row < rows.rows(); ++row) {
            if (!is_finite({x[row], y[row]})) continue;
            layer.shapes.add_line(std::array{Point{x[row], y[row]}});
            layer.rows.push_back(row);
        }
    } else {
        throw DataError("table {} has no place on the map", in_quotes(table));
    }
    if (lines != table)
        layer.rows = read_row_numbers(document.table(lines), lines, "row", rows.rows());
    for (auto row = static_cast<std::uint32_t>(layer.rows.size()); row < layer.shapes.size(); ++row)
        layer.rows.push_back(row);
    return layer;
}

MapLayer shaded(const Document& document, const std::string& table, const std::string& column,
                const std::string& name, double factor = 1.0) {
    MapLayer layer = layer_of(document, table, name);
    const Column& values = document.table(table)[column];
    layer.values = values.numbers();
    for (double& value : layer.values) value *= factor;
    const bool is_signed = !column.ends_with('x') && !column.ends_with('y') &&
                           std::any_of(layer.values.begin(), layer.values.end(),
                                       [](double value) { return value < -1e-9; }) &&
                           std::any_of(layer.values.begin(), layer.values.end(),
                                       [](double value) { return value > 0.0; });
    layer.classes = classify(values.is_numeric() ? Column(layer.values) : values, is_signed);
    return layer;
}

Map network_map(const Subject& subject) {
    const Document& document = subject.document;
    Map map{
        {"Roads and events", fmt::format("{} on {}", count_of(document.events().size(), "event"),
                                         count_of(document.network().edge_count(), "edge"))}};
    if (!document.summary("sim").text("model").empty()) map.heading.subtitle += " (simulated)";
    if (!document.events().empty())
        map.layers.push_back(layer_of(document, "events", "Events", {"On the roads", blue, 0.3}));
    if (subject.has_rows("rejected"))
        map.layers.push_back(
            layer_of(document, "rejected", "Rejected", {"Where the file put it", vermilion, 0.3}));
    return map;
}

Map hotspot_map(const Subject& subject) {
    const Document& document = subject.document;
    const Table& table = document.table(subject.name);
    const std::vector<double>& p_values = document.numbers(subject.name, "p_adjusted");
    const double alpha = subject.summary.number("alpha");
    constexpr std::size_t listed = 10;
    Map map{{"Hot spots", fmt::format("The worst of {}", count_of(table.rows(), "site"))}};
    if (!subject.summary.text("from").empty())
        map.heading.subtitle += fmt::format(", from {} to {}", subject.summary.text("from"),
                                            subject.summary.text("until"));
    MapLayer layer = layer_of(document, subject.name, "Sites");
    layer.classes.shades = {{fmt::format("Significant at {:g}%", 100.0 * alpha), 0xb2182b, 1.0},
                            {"Other leading site", 0xe69f00, 0.8},
                            {"Other site", 0xa9bccb, 0.0}};
    for (std::size_t row = 0; row < table.rows(); ++row) {
        layer.classes.of_row[row] = p_values[row] <= alpha ? 0 : row < listed ? 1 : 2;
        if (layer.classes.of_row[row] < 2 && map.numbered.size() < 14)
            map.numbered.push_back({{document.numbers(subject.name, "x")[row],
                                     document.numbers(subject.name, "y")[row]},
                                    row + 1,
                                    table["name"].as_text(row)});
    }
    map.layers.push_back(std::move(layer));
    return map;
}

Map clutter_map(const Subject& subject) {
    MapLayer layer = layer_of(subject.document, "events", "Events");
    layer.classes.shades = {{"Clutter", 0x7f9db3, 0.1}, {"Feature", vermilion, 0.6}};
    const std::vector<double>& is_feature =
        subject.document.numbers("events", subject.name + "_feature");
    for (std::size_t event = 0; event < is_feature.size(); ++event)
        layer.classes.of_row[event] = is_feature[event] == 1.0 ? 1 : 0;
    return {{"Feature and clutter",
             fmt::format("By the length of road out to neighbour {}", subject.summary.number("k"))},
            {std::move(layer)}};
}

}  // namespace

Map column_map(const Document& document, const std::string& table, const std::string& column) {
    return {{column, "A column of " + table}, {shaded(document, table, column, column)}};
}

std::vector<View> maps_of(const Subject& subject) {
    const Document& document = subject.document;
    const std::string& name = subject.name;
    const std::string& tool = subject.tool;
    std::vector<View> views;
    const auto offer = [&](const std::string& view, const std::string& table,
                           const std::string& column, const Heading& heading,
                           const std::string& legend, double factor = 1.0) {
        if (!subject.has_rows(table) || !document.has_column(table, column)) return;
        views.push_back({view, {}, [=, &document] {
                             return Map{heading, {shaded(document, table, column, legend, factor)}};
                         }});
    };
    const std::string lixels =
        document.find_table(name + "_lixels") != nullptr ? name + "_lixels" : "lixels";
    const bool is_planar = document.unit() != Unit::metre;
    const std::string rate = is_planar ? "Events per unit" : "Events per km";
    const double per = is_planar ? 1.0 : 1000.0;
    if (name == "build" || tool == "sim")
        views.push_back({"map", {}, [=] { return network_map(subject); }});
    if (tool == "hotspots" && subject.has_rows(name))
        views.push_back({"map", {}, [=] { return hotspot_map(subject); }});
    if (tool == "clutter") views.push_back({"map", {}, [=] { return clutter_map(subject); }});
    if (tool == "density") {
        const double bandwidth = subject.summary.number("bandwidth");
        std::string how = "Method " + subject.summary.text("method");
        if (bandwidth > 0.0)
            how += fmt::format(", bandwidth {} {}", rounded_text(bandwidth), subject.length_unit());
        const std::string weight = subject.summary.text("weight");
        offer("risk", lixels, name + "_risk", {"Relative risk", how}, "Relative risk");
        offer("map", lixels, name,
              {weight.empty() ? "Density of events" : "Density of " + weight, how},
              weight.empty() ? rate : weight + rate.substr(6), per);
    } else if (tool == "voronoi-csr") {
        offer("map", subject.main_table("tiles"), "residual",
              {"Voronoi tiles, observed against expected", subject.verdict()}, "Pearson residual");
    } else if (tool == "lisna") {
        for (const char* table : {"vertices", "edges"})
            offer("map", table, name + "_class",
                  {"Local association", "Moran's I: " + subject.verdict()}, "Intensity");
    } else if (tool == "fit") {
        offer("map", lixels, name, {"Fitted intensity", subject.summary.text("formula")}, rate,
              per);
        offer("residuals", "edges", name + "_residual",
              {"Residuals of the fit", subject.summary.text("formula")}, "Pearson residual");
    } else if (tool == "dist") {
        offer("map", lixels, name, {"Distance to the nearest target", ""}, "Distance");
    }
    return views;
}

}  // namespace lnet
