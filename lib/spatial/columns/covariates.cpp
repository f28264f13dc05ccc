#include "columns/covariates.hpp"

#include <algorithm>
#include <numeric>

#include "base/error.hpp"
#include "base/text.hpp"
#include "columns/changing.hpp"
#include "columns/intensity.hpp"
#include "columns/road_features.hpp"
#include "document/network_tables.hpp"
#include "network/lixels.hpp"

namespace lnet {
namespace {

[[noreturn]] void refuse_unknown(const Document& document, const std::string& name) {
    std::vector<std::string> known{"x", "y"};
    for (const char* table : {"edges", "lixels"}) {
        if (document.find_table(table) == nullptr) continue;
        for (const std::string& column : document.table(table).names()) {
            if (!contains(" from to edge start end ", " " + column + " ")) known.push_back(column);
        }
    }
    for (const RoadFeature& feature : road_features) {
        if (is_road_feature(document, std::string(feature.name))) known.emplace_back(feature.name);
    }
    if (is_series(document, name) || !yearly_columns(document, name).empty())
        throw DataError("{} changes in time, but here a covariate must be the same throughout",
                        in_quotes(name));
    if (const Table* const series = document.find_table(series_table)) {
        for (const std::string& column : series->names()) {
            if (is_series(document, column)) known.push_back(column);
        }
    }
    if (document.has_column("events", name)) {
        throw DataError(
            "{} is known at the events only, but a covariate must be known all along the roads; "
            "those are: {}",
            in_quotes(name), list_names(known));
    }
    throw DataError("there is no covariate {}; did you mean {}? The covariates are: {}",
                    in_quotes(name), in_quotes(nearest_name(known, name)), list_names(known));
}

/// The row of a table of stretches that holds each place, or no_row.
std::vector<std::size_t> rows_at(const Document& document, const std::string& table,
                                 std::span<const Location> places) {
    std::vector<std::size_t> rows;
    rows.reserve(places.size());
    if (table == "edges") {
        for (const Location place : places) rows.push_back(place.edge);
        return rows;
    }
    std::vector<Stretch> stretches =
        read_stretches(document.network(), document.table(table), table);
    const std::vector<double> unused(stretches.size(), 0.0);
    const Surface index(document.network(), std::move(stretches), unused);
    for (const Location place : places) {
        const std::uint32_t row = index.row_at(place);
        rows.push_back(row == no_id ? no_row : row);
    }
    return rows;
}

}  // namespace

Column covariate_at(const Document& document, const std::string& name,
                    std::span<const Location> places) {
    if (is_coordinate(name)) {
        Column values;
        for (const Point point : document.shapes().points_at(places))
            values.push_number(name == "x" ? point.x : point.y);
        return values;
    }
    if (is_road_feature(document, name)) return road_feature_at(document, name, places);
    const std::string table = surface_table(document, name);
    if (table.empty()) refuse_unknown(document, name);
    return document.table(table)[name].select(rows_at(document, table, places));
}

std::vector<Stretch> covariate_pieces(const Document& document,
                                      const std::vector<std::string>& names, double longest) {
    const Network& network = document.network();
    std::vector<Location> cuts = road_feature_steps(document, names);
    std::vector<std::string> tables{"edges"};
    for (const std::string& name : names) {
        if (is_coordinate(name) || is_road_feature(document, name)) continue;
        const std::string table = surface_table(document, name);
        if (table.empty()) refuse_unknown(document, name);
        if (std::find(tables.begin(), tables.end(), table) != tables.end()) continue;
        tables.push_back(table);
        for (const Stretch& stretch : read_stretches(network, document.table(table), table)) {
            cuts.insert(cuts.end(), {{stretch.edge, stretch.start}, {stretch.edge, stretch.end}});
        }
    }
    const bool is_smooth = std::any_of(names.begin(), names.end(), is_coordinate);
    return cut_at(cut_lixels(network, is_smooth ? longest : infinity), std::move(cuts),
                  network.tolerance());
}

Surface formula_surface(const Document& document, const std::string& formula) {
    if (!surface_table(document, formula).empty()) return read_surface(document, formula);
    const Expression expression = parse_expression(formula);
    std::vector<Stretch> pieces =
        covariate_pieces(document, expression.variables(), document.network().total_length() / 1e5);
    const std::vector<Location> places = midpoints(pieces);
    const Column values = evaluate(expression, places.size(), [&](const std::string& name) {
        return covariate_at(document, name, places);
    });
    for (std::size_t row = 0; row < values.size(); ++row) {
        if (values.is_numeric() && values.numbers()[row] >= 0.0 && values.numbers()[row] <= 1e100)
            continue;
        throw DataError(
            "{} is {} on edge {}, but must be a number of zero or more", in_quotes(formula),
            values.is_null(row) ? "missing or infinite" : values.as_text(row), places[row].edge);
    }
    return {document.network(), std::move(pieces), values.numbers()};
}

}  // namespace lnet
