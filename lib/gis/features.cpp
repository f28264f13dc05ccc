#include "gis/features.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.hpp"
#include "ingest/names.hpp"

namespace lnet::gis {
namespace {

void add_curve(const OGRSimpleCurve& curve, std::uint32_t feature, Layer& layer) {
    for (int at = 0; at < curve.getNumPoints(); ++at)
        layer.parts.add_point({curve.getX(at), curve.getY(at)});
    layer.parts.end_line();
    layer.feature_of_part.push_back(feature);
}

// NOLINTNEXTLINE(misc-no-recursion): GDAL limits the nesting of collections
void add_geometry(const OGRGeometry* geometry, Geometry wanted, std::uint32_t feature,
                  Layer& layer) {
    if (geometry == nullptr || geometry->IsEmpty() != 0) return;
    const OGRwkbGeometryType type = wkbFlatten(geometry->getGeometryType());
    if (OGR_GT_IsNonLinear(type) != 0) {
        const OGRGeometryUniquePtr straightened(geometry->getLinearGeometry());
        add_geometry(straightened.get(), wanted, feature, layer);
    } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
        for (const OGRGeometry* part : *geometry->toGeometryCollection())
            add_geometry(part, wanted, feature, layer);
    } else if (type == wkbPoint && wanted == Geometry::points) {
        layer.parts.add_point({geometry->toPoint()->getX(), geometry->toPoint()->getY()});
        layer.parts.end_line();
        layer.feature_of_part.push_back(feature);
    } else if (type == wkbLineString && wanted == Geometry::lines) {
        add_curve(*geometry->toLineString(), feature, layer);
    } else if (type == wkbPolygon && wanted == Geometry::polygons) {
        for (const OGRLinearRing* ring : *geometry->toPolygon()) add_curve(*ring, feature, layer);
    } else {
        ++layer.other_geometry;
    }
}

/// Gathers one field. Whole numbers are kept as text until it is known that a double holds them.
class FieldReader {
public:
    FieldReader(const OGRFieldDefn& field, int index)
        : index_(index),
          type_(field.GetSubType() == OFSTBoolean ? OFTString : field.GetType()),
          is_boolean_(field.GetSubType() == OFSTBoolean && field.GetType() == OFTInteger),
          column_(type_ == OFTInteger || type_ == OFTInteger64 || type_ == OFTReal
                      ? Column::Kind::number
                      : Column::Kind::text) {}

    void read(const OGRFeature& feature) {
        if (!feature.IsFieldSetAndNotNull(index_)) return column_.push_null();
        if (type_ == OFTInteger64 && column_.is_numeric() &&
            std::abs(feature.GetFieldAsDouble(index_)) >= 1e15) {
            switch_to_text();
        }
        if (column_.is_numeric()) return column_.push_number(feature.GetFieldAsDouble(index_));
        if (is_boolean_)
            return column_.push_text(feature.GetFieldAsInteger(index_) != 0 ? "true" : "false");
        std::string text = to_utf8(trim(feature.GetFieldAsString(index_)));
        if (type_ == OFTDate || type_ == OFTDateTime) {
            std::replace(text.begin(), text.end(), '/', '-');
            std::replace(text.begin(), text.end(), ' ', 'T');
        }
        if (text.empty()) return column_.push_null();
        column_.push_text(text);
    }

    Column finish() { return std::move(column_); }

private:
    void switch_to_text() {
        Column texts(Column::Kind::text);
        for (std::size_t row = 0; row < column_.size(); ++row) {
            if (column_.is_null(row)) {
                texts.push_null();
            } else {
                texts.push_text(column_.as_text(row));
            }
        }
        column_ = std::move(texts);
    }

    int index_;
    OGRFieldType type_;
    bool is_boolean_;
    Column column_;
};

/// A feature's own number is an attribute when the publisher, not the format, chose it.
void keep_feature_ids(OGRLayer& source, const std::string& driver, std::vector<double> ids,
                      Table& table) {
    std::string name = source.GetFIDColumn();
    for (std::size_t row = 0; row < ids.size() && name.empty() && driver == "GeoJSON"; ++row) {
        if (ids[row] != as_double(row)) name = "id";
    }
    if (!is_one_of(to_lower(name), {"", "fid", "ogc_fid"}) && !name.starts_with("fid_") &&
        !table.has(name)) {
        table.set(name, std::move(ids));
    }
}

void warn_of_rounded_ids(const Table& table, const Warn& warn) {
    for (const Table::Entry& entry : table.entries()) {
        const std::vector<double>& numbers = entry.column.numbers();
        if (std::any_of(numbers.begin(), numbers.end(),
                        [](double n) { return n > 0x1p53 && n < 1e25; })) {
            warn(
                fmt::format("column {} is stored as real numbers of over 15 digits, whose last "
                            "digits are not kept; store identifiers as text",
                            in_quotes(entry.name)));
        }
    }
}

bool names_wkt(const std::string& name) {
    return has_word(name, {"wkt", "geom", "geometry", "shape"}) &&
           !has_word(name, {"length", "len", "leng", "area", "type"});
}

}  // namespace

Layer read_features(void* handle, const std::string& driver, Geometry wanted, const Warn& warn) {
    OGRLayer& source = *static_cast<OGRLayer*>(handle);
    const OGRFeatureDefn& definition = *source.GetLayerDefn();
    std::vector<FieldReader> fields;
    fields.reserve(static_cast<std::size_t>(definition.GetFieldCount()));
    for (int at = 0; at < definition.GetFieldCount(); ++at)
        fields.emplace_back(*definition.GetFieldDefn(at), at);

    Layer layer;
    layer.format = driver;
    layer.is_typed = true;
    std::vector<double> ids;
    while (const OGRFeatureUniquePtr feature{source.GetNextFeature()}) {
        const auto row = static_cast<std::uint32_t>(ids.size());
        for (FieldReader& field : fields) field.read(*feature);
        add_geometry(feature->GetGeometryRef(), wanted, row, layer);
        ids.push_back(as_double(feature->GetFID()));
        layer.sheet.lines.push_back(row + 1);
    }
    if (source.TestCapability(OLCFastFeatureCount) != 0 && driver != "ESRI Shapefile" &&
        source.GetFeatureCount(FALSE) > static_cast<GIntBig>(ids.size())) {
        throw DataError("only {} of its {} features can be read; it is cut off or damaged",
                        ids.size(), source.GetFeatureCount(FALSE));
    }

    Table& table = layer.sheet.cells;
    for (int at = 0; at < definition.GetFieldCount(); ++at) {
        const std::string name = to_utf8(trim(definition.GetFieldDefn(at)->GetNameRef()));
        table.set(table.free_name(name), fields[static_cast<std::size_t>(at)].finish());
    }
    keep_feature_ids(source, driver, std::move(ids), table);
    warn_of_rounded_ids(table, warn);
    return layer;
}

std::optional<Layer> read_worksheet(void* handle, const IsHeader& is_header) {
    OGRLayer& source = *static_cast<OGRLayer*>(handle);
    std::vector<Row> rows;
    std::vector<std::size_t> lines;
    const auto read_row = [&] {
        const OGRFeatureUniquePtr feature(source.GetNextFeature());
        if (!feature) return false;
        Row& row = rows.emplace_back();
        for (int at = 0; at < feature->GetFieldCount(); ++at)
            row.push_back(to_utf8(feature->GetFieldAsString(at)));
        lines.push_back(static_cast<std::size_t>(feature->GetFID()));
        return true;
    };
    while (rows.size() <= max_title_rows && read_row()) {
    }
    const std::optional<std::size_t> header = find_header(rows, is_header);
    if (rows.empty()) return std::nullopt;

    SheetBuilder builder(lines[header ? *header : fullest_row(rows)]);
    do {
        for (std::size_t at = 0; at < rows.size(); ++at) builder.add_row(rows[at], lines[at]);
        rows.clear();
        lines.clear();
    } while (read_row());
    Layer layer;
    layer.format = "spreadsheet";
    layer.sheet = builder.finish();
    return layer;
}

bool has_wkt_column(const Row& names) { return std::any_of(names.begin(), names.end(), names_wkt); }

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
    for (std::uint32_t row = 0; row < cells.size(); ++row) {
        if (cells.is_null(row)) continue;
        const std::string text(
            cells.text(row).substr(cells.text(row).find(';') + 1));  // past any SRID
        OGRGeometry* parsed = nullptr;
        const OGRErr status = OGRGeometryFactory::createFromWkt(text.c_str(), nullptr, &parsed);
        const OGRGeometryUniquePtr geometry(parsed);
        if (status != OGRERR_NONE)
            throw DataError("row {}: {} is not WKT", table.sheet.lines[row], in_quotes(text));
        add_geometry(geometry.get(), wanted, row, table);
    }
    table.sheet.cells.remove(*name);
}

}  // namespace lnet::gis
