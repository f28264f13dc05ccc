#include "gis/column_file.hpp"

#include <cpl_string.h>
#include <simdjson.h>

#include <memory>
#include <numeric>

#include "base/text.hpp"
#include "gis/parts.hpp"

namespace lnet::gis {
namespace {

Column column_of(simdjson::dom::array cells) {
    bool has_text = false;
    for (const simdjson::dom::element cell : cells) has_text = has_text || cell.is_string();
    Column column(has_text ? Column::Kind::text : Column::Kind::number);
    for (const simdjson::dom::element cell : cells) {
        if (cell.is_null() || (has_text && trim(cell.get_string().value()).empty())) {
            column.push_null();
        } else if (has_text) {
            column.push_text(trim(cell.get_string().value()));
        } else {
            column.push_number(cell.get_double().value());
        }
    }
    return column;
}

/// Null unless the digits are WKB.
OGRGeometryUniquePtr from_hex(const std::string& digits) {
    int size = 0;
    const std::unique_ptr<GByte, decltype(&VSIFree)> bytes(CPLHexToBinary(digits.c_str(), &size),
                                                           VSIFree);
    OGRGeometry* geometry = nullptr;
    OGRGeometryFactory::createFromWkb(bytes.get(), nullptr, &geometry,
                                      static_cast<std::size_t>(size));
    return OGRGeometryUniquePtr(geometry);
}

void add_geometry(const Column& cells, std::optional<Geometry> wanted, Layer& layer) {
    std::optional<PartReader> parts;
    for (std::uint32_t row = 0; row < cells.size() && !cells.is_numeric(); ++row) {
        if (cells.is_null(row)) continue;
        const OGRGeometryUniquePtr geometry = from_hex(std::string(cells.text(row)));
        if (!geometry) throw DataError("the geometry of row {} is not WKB", row + 1);
        if (!parts) {
            layer.geometry = wanted.value_or(
                geometry_of(geometry->getGeometryType()).value_or(Geometry::polygons));
            parts.emplace(layer.geometry, layer);
        }
        parts->add(geometry.get(), row);
    }
    if (parts) parts->finish();
}

}  // namespace

Layer read_column_file(const std::string& text, std::optional<Geometry> wanted) {
    Layer layer;
    layer.format = "data frame";
    layer.is_typed = true;
    layer.geometry = wanted.value_or(Geometry::points);
    Table& table = layer.sheet.cells;
    try {
        simdjson::dom::parser parser;
        const simdjson::dom::element file = parser.parse(text).value();
        const simdjson::dom::object columns = file["columns"].get_object().value();
        if (columns.size() > max_columns)
            throw DataError("it has more than the limit of {} columns", max_columns);
        for (const auto [name, cells] : columns)
            table.set(table.free_name(std::string(name)), column_of(cells.get_array().value()));
        std::size_t rows = table.rows();
        if (file["geometry"].is_object()) {
            const Column shapes = column_of(file["geometry"]["wkb"].get_array().value());
            if (columns.size() > 0 && shapes.size() != rows)
                throw DataError("it has {} rows, but {} geometries", rows, shapes.size());
            rows = shapes.size();
            add_geometry(shapes, wanted, layer);
            layer.has_geometry = true;
        }
        layer.sheet.lines.resize(rows);
        std::iota(layer.sheet.lines.begin(), layer.sheet.lines.end(), 1U);
        if (file["crs"].is_string())
            layer.crs = Crs::parse(std::string(file["crs"].get_string().value()));
    } catch (const simdjson::simdjson_error&) {
        throw DataError("it is cut off, or not a table of arrays that hold numbers or text");
    }
    return layer;
}

}  // namespace lnet::gis
