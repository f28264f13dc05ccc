#include "document/network_tables.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

/// A numeric column whose cells are checked as they are read.
class CheckedColumn {
public:
    CheckedColumn(const Table& table, std::string_view name, std::string_view column)
        : values_(numeric_column(table, name, column)), name_(name), column_(column) {}

    [[nodiscard]] double number(std::size_t row) const {
        if (!(std::abs(values_[row]) <= 1e100)) fail(row, "must be a number");
        return values_[row];
    }

    [[nodiscard]] std::uint32_t index(std::size_t row, std::size_t count,
                                      std::string_view of) const {
        const double value = values_[row];
        if (!(value >= 0.0 && value < as_double(count)) ||
            static_cast<std::uint32_t>(value) != value) {
            fail(row, fmt::format("is out of range: it must be a row of {}, and there are {}", of,
                                  count));
        }
        return static_cast<std::uint32_t>(value);
    }

    /// A program that rounds a document's numbers may push an offset just past its edge's end.
    [[nodiscard]] double offset(std::size_t row, double length) const {
        if (!(values_[row] >= -1e-9 * length && values_[row] <= (1.0 + 1e-9) * length)) {
            fail(row, fmt::format("is out of range: the edge is {} long", length));
        }
        return std::clamp(values_[row], 0.0, length);
    }

    [[noreturn]] void fail(std::size_t row, std::string_view fault) const {
        throw DataError("{}, row {}: {} = {} {}", name_, row, column_,
                        std::isnan(values_[row]) ? "null" : number_text(values_[row]), fault);
    }

private:
    const std::vector<double>& values_;
    std::string_view name_;
    std::string_view column_;
};

template <typename Items, typename Get>
Column column_of(const Items& items, const Get& get) {
    std::vector<double> values;
    values.reserve(items.size());
    for (const auto& item : items) values.push_back(get(item));
    return {std::move(values)};
}

void add_coordinates(Table& table, std::span<const Point> points) {
    table.set("x", column_of(points, [](Point point) { return point.x; }));
    table.set("y", column_of(points, [](Point point) { return point.y; }));
}

}  // namespace

const std::vector<double>& numeric_column(const Table& table, std::string_view name,
                                          std::string_view column) {
    const Column* const found = table.find(column);
    if (found == nullptr) {
        throw DataError("{} has no column {}; its columns are: {}", name, in_quotes(column),
                        list_names(table.names()));
    }
    if (found->is_numeric()) return found->numbers();
    for (std::size_t row = 0; row < found->size(); ++row) {
        if (!found->is_null(row) && !parse_number(found->text(row))) {
            throw DataError("{}, row {}: column {} holds {}, but must hold numbers", name, row,
                            in_quotes(column), in_quotes(found->text(row)));
        }
    }
    throw DataError("{}: column {} holds text, such as identifiers, but must hold numbers", name,
                    in_quotes(column));
}

Network read_network(const Table& vertices, const Table& edges) {
    const CheckedColumn x(vertices, "vertices", "x");
    const CheckedColumn y(vertices, "vertices", "y");
    std::vector<Point> points(vertices.rows());
    for (std::size_t row = 0; row < points.size(); ++row)
        points[row] = {x.number(row), y.number(row)};

    const CheckedColumn from(edges, "edges", "from");
    const CheckedColumn to(edges, "edges", "to");
    const CheckedColumn length(edges, "edges", "length");
    std::vector<Edge> links(edges.rows());
    for (std::size_t row = 0; row < links.size(); ++row) {
        links[row] = {from.index(row, points.size(), "vertices"),
                      to.index(row, points.size(), "vertices"), length.number(row)};
    }
    return {std::move(points), std::move(links)};
}

Shapes read_shapes(const Network& network, const Table* bends) {
    if (bends == nullptr || bends->rows() == 0) return Shapes(network);
    const CheckedColumn edge(*bends, "shapes", "edge");
    const CheckedColumn x(*bends, "shapes", "x");
    const CheckedColumn y(*bends, "shapes", "y");
    const Groups<Point> by_edge(network.edge_count(), [&](const auto& add) {
        for (std::size_t row = 0; row < bends->rows(); ++row) {
            add(edge.index(row, network.edge_count(), "edges"),
                Point{x.number(row), y.number(row)});
        }
    });
    Polylines lines;
    for (EdgeId id = 0; id < network.edge_count(); ++id) {
        lines.add_point(network.vertices()[network.edge(id).from]);
        for (const Point bend : by_edge[id]) lines.add_point(bend);
        lines.add_point(network.vertices()[network.edge(id).to]);
        lines.end_line();
    }
    return {network, std::move(lines)};
}

std::vector<Location> read_locations(const Network& network, const Table& table,
                                     std::string_view name) {
    if (table.entries().empty()) return {};
    const CheckedColumn edge(table, name, "edge");
    const CheckedColumn offset(table, name, "offset");
    std::vector<Location> locations(table.rows());
    for (std::size_t row = 0; row < locations.size(); ++row) {
        const EdgeId id = edge.index(row, network.edge_count(), "edges");
        locations[row] = {id, offset.offset(row, network.edge(id).length)};
    }
    return locations;
}

std::vector<Stretch> read_stretches(const Network& network, const Table& table,
                                    std::string_view name) {
    const CheckedColumn edge(table, name, "edge");
    const CheckedColumn start(table, name, "start");
    const CheckedColumn end(table, name, "end");
    std::vector<Stretch> stretches(table.rows());
    for (std::size_t row = 0; row < stretches.size(); ++row) {
        const EdgeId id = edge.index(row, network.edge_count(), "edges");
        const double length = network.edge(id).length;
        stretches[row] = {id, start.offset(row, length), end.offset(row, length)};
        if (stretches[row].length() < 0.0) end.fail(row, "is before the start");
    }
    return stretches;
}

std::vector<std::uint32_t> read_row_numbers(const Table& table, std::string_view name,
                                            std::string_view column, std::size_t count) {
    const CheckedColumn cells(table, name, column);
    std::vector<std::uint32_t> numbers(table.rows());
    for (std::size_t row = 0; row < numbers.size(); ++row)
        numbers[row] = cells.index(row, count, "its table");
    return numbers;
}

Table vertex_table(const Network& network) {
    Table table;
    add_coordinates(table, network.vertices());
    return table;
}

Table edge_table(const Network& network) {
    Table table;
    table.set("from", column_of(network.edges(), [](const Edge& edge) { return edge.from; }));
    table.set("to", column_of(network.edges(), [](const Edge& edge) { return edge.to; }));
    table.set("length", column_of(network.edges(), [](const Edge& edge) { return edge.length; }));
    return table;
}

Table bend_table(const Shapes& shapes) {
    std::vector<double> edges;
    std::vector<Point> bends;
    for (std::size_t edge = 0; edge < shapes.lines().size(); ++edge) {
        const std::span<const Point> line = shapes.lines()[edge];
        bends.insert(bends.end(), line.begin() + 1, line.end() - 1);
        edges.resize(bends.size(), as_double(edge));
    }
    Table table;
    table.set("edge", std::move(edges));
    add_coordinates(table, bends);
    return table;
}

Table location_table(const Shapes& shapes, std::span<const Location> locations) {
    Table table;
    table.set("edge", column_of(locations, [](Location at) { return at.edge; }));
    table.set("offset", column_of(locations, [](Location at) { return at.offset; }));
    add_coordinates(table, shapes.points_at(locations));
    return table;
}

Table stretch_table(std::span<const Stretch> stretches) {
    Table table;
    table.set("edge", column_of(stretches, [](const Stretch& part) { return part.edge; }));
    table.set("start", column_of(stretches, [](const Stretch& part) { return part.start; }));
    table.set("end", column_of(stretches, [](const Stretch& part) { return part.end; }));
    return table;
}

Table lines_table(const Zones& zones) {
    Table table;
    table.set("row", Column::of_integers(zones.zone));
    for (Table::Entry& entry : stretch_table(zones.stretches).release()) {
        table.set(std::move(entry.name), std::move(entry.column));
    }
    return table;
}

}  // namespace lnet
