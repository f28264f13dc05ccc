#include "table_features.hpp"

#include <utility>

#include "base/groups.hpp"
#include "document/network_tables.hpp"

namespace lnet {
namespace {

using Shape = gis::Features::Shape;

void add_part(gis::Features& features, std::size_t row, std::span<const Point> part) {
    features.parts.add_line(part);
    features.row_of_part.push_back(static_cast<std::uint32_t>(row));
}

/// The lines of table T are the rows of T_lines, each naming its row of T.
void add_listed_lines(const Document& document, const std::string& name, gis::Features& features) {
    const std::vector<Stretch> stretches =
        read_stretches(document.network(), document.table(name), name);
    const std::vector<std::uint32_t> rows =
        read_row_numbers(document.table(name), name, "row", features.attributes.rows());
    const Groups<Stretch> by_row(features.attributes.rows(), [&](const auto& add) {
        for (std::size_t at = 0; at < rows.size(); ++at) add(rows[at], stretches[at]);
    });
    for (std::size_t row = 0; row < by_row.size(); ++row) {
        for (const Stretch& stretch : by_row[row])
            add_part(features, row, document.shapes().line_of(stretch));
    }
}

void add_points(const Document& document, const std::string& name, gis::Features& features) {
    const Table& table = document.table(name);
    const bool is_in_degrees = !(table.has("x") && table.has("y")) && has_points(document, name);
    const std::vector<double>& x = document.numbers(name, is_in_degrees ? "lon" : "x");
    const std::vector<double>& y = document.numbers(name, is_in_degrees ? "lat" : "y");
    for (std::size_t row = 0; row < x.size(); ++row) {
        if (const Point point{x[row], y[row]}; is_finite(point))
            add_part(features, row, {&point, 1});
    }
    if (is_in_degrees)
        gis::transform(gis::Crs::wgs84(), gis::Crs::parse(document.crs()), features.parts.points());
}

std::string coordinate_list(std::span<const Point> line) {
    std::string text;
    for (const Point point : line)
        text += (text.empty() ? "(" : ",") + number_text(point.x) + " " + number_text(point.y);
    return text + ")";
}

}  // namespace

Table with_plain_text(Table table) {
    Table plain;
    for (Table::Entry& entry : table.release()) {
        if (entry.column.kind() == Column::Kind::json) {
            Column texts(Column::Kind::text);
            for (std::size_t row = 0; row < entry.column.size(); ++row) {
                entry.column.is_null(row) ? texts.push_null()
                                          : texts.push_text(plain_text(entry.column, row));
            }
            entry.column = std::move(texts);
        }
        plain.set(std::move(entry.name), std::move(entry.column));
    }
    return plain;
}

std::optional<gis::Features> table_features(const Document& document, const std::string& name,
                                            bool as_points) {
    const Table& table = document.table(name);
    gis::Features features;
    features.attributes = with_plain_text(table);
    if (as_points) {
        add_points(document, name, features);
        return features;
    }
    if (name == "edges") {
        features.shape = Shape::line;
        for (std::size_t edge = 0; edge < table.rows(); ++edge)
            add_part(features, edge, document.shapes().lines()[edge]);
    } else if (document.find_table(name + "_lines") != nullptr) {
        features.shape = Shape::lines;
        add_listed_lines(document, name + "_lines", features);
    } else if (name != "events" && table.has("edge") && table.has("start") && table.has("end")) {
        return stretch_features(document, std::move(features.attributes), name);
    } else if (table.has("edge") && table.has("offset")) {
        for (const Point point :
             document.shapes().points_at(read_locations(document.network(), table, name))) {
            add_part(features, features.parts.size(), {&point, 1});
        }
    } else if (has_points(document, name)) {
        add_points(document, name, features);
    } else {
        return std::nullopt;
    }
    return features;
}

gis::Features stretch_features(const Document& document, Table table, const std::string& name) {
    gis::Features features;
    features.shape = Shape::line;
    for (const Stretch& stretch : read_stretches(document.network(), table, name))
        add_part(features, features.parts.size(), document.shapes().line_of(stretch));
    features.attributes = std::move(table);
    return features;
}

bool has_points(const Document& document, const std::string& name) {
    const Table& table = document.table(name);
    return (table.has("x") && table.has("y")) ||
           (table.has("lon") && table.has("lat") && !document.crs().empty() &&
            !maker_of(document, name).empty());
}

std::string maker_of(const Document& document, const std::string& name) {
    const std::vector<Table::Entry>& columns = document.table(name).entries();
    return columns.empty() ? "" : document.owner_of(name, columns.front().name);
}

Table with_wkt(const gis::Features& features) {
    Table table = features.attributes;
    if (features.shape == Shape::point) return table;
    Column wkt(Column::Kind::text);
    for (std::size_t row = 0, part = 0; row < table.rows(); ++row) {
        std::string lists;
        for (; part < features.parts.size() && features.row_of_part[part] == row; ++part) {
            lists += (lists.empty() ? "" : ",") + coordinate_list(features.parts[part]);
        }
        if (lists.empty()) {
            wkt.push_null();
        } else {
            wkt.push_text(features.shape == Shape::line ? "LINESTRING " + lists
                                                        : "MULTILINESTRING (" + lists + ")");
        }
    }
    table.set(table.free_name("WKT"), std::move(wkt));
    return table;
}

}  // namespace lnet
