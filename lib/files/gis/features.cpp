#include "gis/features.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.hpp"
#include "gis/parts.hpp"
#include "ingest/names.hpp"

namespace lnet::gis {
namespace {

/// GDAL's own text for a list, "(2:a,b)", is cut short and cannot be taken apart.
std::string list_text(const OGRFeature& feature, int index, OGRFieldType type) {
    int count = 0;
    if (type == OFTIntegerList) {
        const int* const values = feature.GetFieldAsIntegerList(index, &count);
        return fmt::to_string(fmt::join(values, values + count, ";"));
    }
    if (type == OFTInteger64List) {
        const GIntBig* const values = feature.GetFieldAsInteger64List(index, &count);
        return fmt::to_string(fmt::join(values, values + count, ";"));
    }
    if (type == OFTRealList) {
        const double* const values = feature.GetFieldAsDoubleList(index, &count);
        return fmt::to_string(fmt::join(values, values + count, ";"));
    }
    const char* const* const values = feature.GetFieldAsStringList(index);
    return fmt::to_string(fmt::join(values, values + CSLCount(values), ";"));
}

bool is_list(OGRFieldType type) {
    return type == OFTStringList || type == OFTIntegerList || type == OFTInteger64List ||
           type == OFTRealList;
}

/// Gathers one field. Whole numbers are kept as text until it is known that a double holds them.
class FieldReader {
public:
    FieldReader(const OGRFieldDefn& field, int index, const Encoding& encoding)
        : index_(index),
          encoding_(&encoding),
          type_(field.GetSubType() == OFSTBoolean && !is_list(field.GetType()) ? OFTString
                                                                               : field.GetType()),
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
        std::string text(trim(decoded(feature, is_list(type_) ? list_text(feature, index_, type_)
                                                              : feature.GetFieldAsString(index_))));
        if (type_ == OFTDate || type_ == OFTDateTime) {
            std::replace(text.begin(), text.end(), '/', '-');
            std::replace(text.begin(), text.end(), ' ', 'T');
        }
        if (text.empty()) return column_.push_null();
        column_.push_text(text);
    }

    Column finish() { return std::move(column_); }

private:
    [[nodiscard]] std::string decoded(const OGRFeature& feature, std::string_view bytes) const {
        const OGRFieldDefn& field = *feature.GetFieldDefnRef(index_);
        // A value that fills its field may have been cut within a character.
        const bool may_be_cut = !encoding_->name.empty() && std::ssize(bytes) == field.GetWidth();
        if (std::optional<std::string> text = to_utf8(bytes, *encoding_, may_be_cut))
            return std::move(*text);
        refuse_text(fmt::format("column {} in row {}", in_quotes(printable(field.GetNameRef())),
                                column_.size() + 1),
                    *encoding_);
    }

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
    const Encoding* encoding_;
    OGRFieldType type_;
    bool is_boolean_;
    Column column_;
};

/// A feature's own number is an attribute when the publisher, not the format, chose it.
void keep_feature_ids(OGRLayer& source, std::vector<double> ids, Table& table) {
    const std::string name = source.GetFIDColumn();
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

/// A shapefile's names are cut to ten bytes, perhaps within a character.
std::string field_name(const OGRFieldDefn& field, const Encoding& encoding) {
    const std::string_view bytes = trim(field.GetNameRef());
    const bool may_be_cut = !encoding.name.empty() && bytes.size() >= 10;
    if (std::optional<std::string> name = to_utf8(bytes, encoding, may_be_cut))
        return std::move(*name);
    refuse_text("the name of column " + in_quotes(printable(bytes)), encoding);
}

}  // namespace

Layer read_features(void* handle, const std::string& driver, const Encoding& encoding,
                    Geometry wanted, const Warn& warn) {
    OGRLayer& source = *static_cast<OGRLayer*>(handle);
    const OGRFeatureDefn& definition = *source.GetLayerDefn();
    std::vector<FieldReader> fields;
    fields.reserve(static_cast<std::size_t>(definition.GetFieldCount()));
    for (int at = 0; at < definition.GetFieldCount(); ++at)
        fields.emplace_back(*definition.GetFieldDefn(at), at, encoding);

    Layer layer;
    layer.format = driver;
    PartReader parts(wanted, layer);
    std::vector<double> ids;
    while (const OGRFeatureUniquePtr feature{source.GetNextFeature()}) {
        const auto row = static_cast<std::uint32_t>(ids.size());
        for (FieldReader& field : fields) field.read(*feature);
        parts.add(feature->GetGeometryRef(), row);
        ids.push_back(as_double(feature->GetFID()));
        layer.sheet.lines.push_back(row + 1);
    }
    parts.finish();
    if (source.TestCapability(OLCFastFeatureCount) != 0 && driver != "ESRI Shapefile" &&
        source.GetFeatureCount(FALSE) > static_cast<GIntBig>(ids.size())) {
        throw DataError("only {} of its {} features can be read; it is cut off or damaged",
                        ids.size(), source.GetFeatureCount(FALSE));
    }

    Table& table = layer.sheet.cells;
    for (int at = 0; at < definition.GetFieldCount(); ++at) {
        const std::string name = field_name(*definition.GetFieldDefn(at), encoding);
        if (is_list(definition.GetFieldDefn(at)->GetType()))
            layer.sheet.lists.push_back(table.free_name(name));
        table.set(table.free_name(name), fields[static_cast<std::size_t>(at)].finish());
    }
    keep_feature_ids(source, std::move(ids), table);
    warn_of_rounded_ids(table, warn);
    // GML with no schema is all text, as a table is.
    layer.is_typed = driver != "GML" || std::any_of(table.entries().begin(), table.entries().end(),
                                                    [](const Table::Entry& entry) {
                                                        return entry.column.is_numeric();
                                                    });
    return layer;
}

}  // namespace lnet::gis
