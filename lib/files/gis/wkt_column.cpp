#include "gis/wkt_column.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "gis/parts.hpp"
#include "ingest/names.hpp"

namespace lnet::gis {
namespace {

bool names_wkt(const std::string& name) {
    return has_word(name, {"wkt", "ewkt", "geom", "geometry", "shape"}) &&
           !has_word(name, {"length", "len", "leng", "area", "type"});
}

/// Null if the cell is not WKT.
OGRGeometryUniquePtr parse_wkt(std::string_view cell) {
    const std::string text(cell.substr(cell.find(';') + 1));  // past any SRID
    OGRGeometry* parsed = nullptr;
    const OGRErr status = OGRGeometryFactory::createFromWkt(text.c_str(), nullptr, &parsed);
    OGRGeometryUniquePtr geometry(parsed);
    if (status != OGRERR_NONE) geometry.reset();
    return geometry;
}

}  // namespace

bool has_wkt_column(const Row& names) { return std::any_of(names.begin(), names.end(), names_wkt); }

std::optional<Geometry> wkt_geometry(const Table& cells) {
    const ErrorTrap unheard;
    for (const Table::Entry& entry : cells.entries()) {
        if (!names_wkt(entry.name)) continue;
        for (std::size_t row = 0; row < entry.column.size(); ++row) {
            if (const OGRGeometryUniquePtr geometry = parse_wkt(entry.column.as_text(row)))
                return geometry_of(geometry->getGeometryType());
        }
    }
    return std::nullopt;
}

std::optional<Crs> ewkt_crs(const Column& cells) {
    std::string_view code;
    for (std::size_t row = 0; row < cells.size() && !cells.is_numeric(); ++row) {
        const std::string_view cell = cells.text(row);
        if (!cell.starts_with("SRID=") && !cell.starts_with("srid=")) continue;
        const std::string_view own = cell.substr(5, cell.find(';') - 5);
        if (!code.empty() && own != code) {
            throw DataError("its rows name two CRSs, SRID {} and {}; export them all in one",
                            in_quotes(code), in_quotes(own));
        }
        code = own;
    }
    // Databases write 0 or -1 for an unknown CRS, and may number their own.
    try {
        if (!code.empty()) return Crs::parse("EPSG:" + std::string(code));
    } catch (const DataError&) {  // NOLINT(bugprone-empty-catch)
    }
    return std::nullopt;
}

void take_wkt_column(Layer& table, Geometry wanted) {
    const std::vector<std::string> names = table.sheet.cells.names();
    const auto name = std::find_if(names.begin(), names.end(), names_wkt);
    if (name == names.end()) {
        throw DataError(
            "it is a table with no column of WKT, not a layer of {}; its columns are: {}",
            wanted == Geometry::lines ? "lines (roads come first, then events)" : "polygons",
            list_names(names));
    }
    if (!table.sheet.overlong.empty()) {
        throw DataError("row {} has more cells than the header; put its WKT in quotes",
                        table.sheet.lines[table.sheet.overlong[0]]);
    }
    const Column& cells = table.sheet.cells[*name];
    PartReader parts(wanted, table);
    for (std::uint32_t row = 0; row < cells.size(); ++row) {
        if (cells.is_null(row)) continue;
        const OGRGeometryUniquePtr geometry = parse_wkt(cells.text(row));
        if (!geometry) {
            throw DataError("row {}: {} is not WKT", table.sheet.lines[row],
                            in_quotes(cells.text(row)));
        }
        parts.add(geometry.get(), row);
    }
    parts.finish();
    table.crs = ewkt_crs(cells);
    table.sheet.cells.remove(*name);
}

}  // namespace lnet::gis
