#include "gis/layer_writer.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <set>

#include "base/text.hpp"
#include "gis/geojson_writer.hpp"
#include "gis/session.hpp"

namespace lnet::gis {
namespace {

constexpr std::size_t dbf_name_bytes = 10;
constexpr std::size_t dbf_text_bytes = 254;
constexpr std::size_t sql_name_bytes = 1000;

/// Hands out names that differ in more than case, as SQL and dBASE want them.
class NamePool {
public:
    explicit NamePool(std::size_t longest) : longest_(longest) {}

    std::string take(const std::string& wanted) {
        for (std::size_t attempt = 1;; ++attempt) {
            const std::string suffix = attempt == 1 ? "" : "_" + std::to_string(attempt);
            std::string name =
                (wanted.empty() ? "column" : wanted).substr(0, longest_ - suffix.size());
            while (!is_utf8(name)) name.pop_back();
            if (taken_.insert(to_lower(name += suffix)).second) return name;
        }
    }

private:
    std::size_t longest_;
    std::set<std::string> taken_;
};

void describe_numbers(const std::vector<double>& numbers, Format format, OGRFieldDefn& field) {
    double largest = 0.0;
    bool whole = true;
    bool any = false;
    for (const double number : numbers) {
        if (!std::isfinite(number)) continue;
        any = true;
        largest = std::max(largest, std::abs(number));
        whole = whole && number == std::floor(number);
    }
    field.SetType(!any || !whole || largest >= 1e15 ? OFTReal
                  : largest < 1e8                   ? OFTInteger
                                                    : OFTInteger64);
    if (format == Format::shapefile && field.GetType() == OFTReal) {
        // dBASE has fixed decimals only, and the default 15 would round small densities away.
        constexpr int decimals = 25;
        field.SetWidth(decimals + 3 + static_cast<int>(std::log10(largest + 1.0)));
        field.SetPrecision(decimals);
    }
}

/// Ends in dots if it is cut, so that the last of a list of ids is not taken for a whole one.
std::string dbf_text(std::string text) {
    if (text.size() <= dbf_text_bytes) return text;
    text.resize(dbf_text_bytes - 3);
    while (!is_utf8(text)) text.pop_back();
    return text + "...";
}

void describe_dbf_texts(const Table::Entry& entry, OGRFieldDefn& field, const Warn& warn) {
    std::size_t longest = 1;
    std::size_t cut = 0;
    for (std::size_t row = 0; row < entry.column.size(); ++row) {
        longest = std::max(longest, entry.column.text(row).size());
        cut += entry.column.text(row).size() > dbf_text_bytes ? 1U : 0U;
    }
    field.SetWidth(static_cast<int>(std::min(longest, dbf_text_bytes)));
    if (cut == 0) return;
    warn(
        fmt::format("column {} is cut in {} to the {} bytes that a shapefile holds, and ends in "
                    "... there; export to .gpkg to keep it whole",
                    in_quotes(entry.name), count_of(cut, "row"), dbf_text_bytes));
}

std::vector<std::string> field_names(const Table& table, NamePool& pool, const Warn& warn) {
    std::vector<std::string> names;
    std::vector<std::string> changes;
    for (const Table::Entry& entry : table.entries()) {
        names.push_back(pool.take(entry.name));
        if (names.back() != entry.name) changes.push_back(entry.name + " is " + names.back());
    }
    if (!changes.empty()) warn("the format cannot hold some column names: " + join(changes, ", "));
    return names;
}

OGRLayer& create_layer(GDALDataset& dataset, const Features& features, Format format,
                       const std::string& name, const Warn& warn) {
    NamePool pool(format == Format::shapefile ? dbf_name_bytes : sql_name_bytes);
    const std::vector<std::string> names = field_names(features.attributes, pool, warn);
    CPLStringList options;
    if (format == Format::geopackage) {
        options.SetNameValue("FID", pool.take("fid").c_str());
        options.SetNameValue("GEOMETRY_NAME", pool.take("geom").c_str());
    } else if (format == Format::shapefile) {
        options.SetNameValue("ENCODING", "UTF-8");
    } else {
        options.SetNameValue("SPATIAL_INDEX", "NO");  // an index would reorder the rows
    }
    const std::unique_ptr<OGRSpatialReference, void (*)(OGRSpatialReference*)> reference(
        new OGRSpatialReference(), [](OGRSpatialReference* shared) { shared->Release(); });
    if (features.crs) {
        reference->SetFromUserInput(features.crs->definition().c_str());
        reference->SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    } else if (format == Format::geopackage) {
        // With no CRS at all, GDAL would declare the coordinates to be degrees.
        reference->SetLocalCS("Undefined Cartesian SRS");
    }
    const OGRwkbGeometryType type = features.shape == Features::Shape::point  ? wkbPoint
                                    : features.shape == Features::Shape::line ? wkbLineString
                                                                              : wkbMultiLineString;
    OGRLayer* const layer = dataset.CreateLayer(
        name.c_str(), reference->IsEmpty() ? nullptr : reference.get(), type, options.List());
    if (layer == nullptr) throw DataError("cannot make a layer called {}", in_quotes(name));
    for (std::size_t at = 0; at < names.size(); ++at) {
        const Table::Entry& entry = features.attributes.entries()[at];
        OGRFieldDefn field(names[at].c_str(), OFTString);
        if (entry.column.is_numeric()) {
            describe_numbers(entry.column.numbers(), format, field);
        } else if (format == Format::shapefile) {
            describe_dbf_texts(entry, field, warn);
        }
        if (layer->CreateField(&field) != OGRERR_NONE)
            throw DataError("the format has no room for column {}", in_quotes(entry.name));
    }
    return *layer;
}

std::unique_ptr<OGRLineString> line_string(std::span<const Point> points) {
    auto line = std::make_unique<OGRLineString>();
    for (const Point point : points) line->addPoint(point.x, point.y);
    return line;
}

/// Null if the row has no place. Rows are asked for in order, and `part` moves past each.
std::unique_ptr<OGRGeometry> row_geometry(const Features& features, std::size_t row,
                                          std::size_t& part) {
    const std::size_t first = part;
    while (part < features.row_of_part.size() && features.row_of_part[part] == row) ++part;
    if (part == first) return nullptr;
    if (features.shape == Features::Shape::point)
        return std::make_unique<OGRPoint>(features.parts[first][0].x, features.parts[first][0].y);
    if (features.shape == Features::Shape::line) return line_string(features.parts[first]);
    auto lines = std::make_unique<OGRMultiLineString>();
    for (std::size_t at = first; at < part; ++at)
        lines->addGeometryDirectly(line_string(features.parts[at]).release());
    return lines;
}

void write_rows(const Features& features, Format format, OGRLayer& layer, const Warn& warn) {
    std::size_t part = 0;
    std::size_t unplaced = 0;
    for (std::size_t row = 0; row < features.attributes.rows(); ++row) {
        OGRFeature feature(layer.GetLayerDefn());
        int field = 0;
        for (const Table::Entry& entry : features.attributes.entries()) {
            if (entry.column.is_null(row)) {
                feature.SetFieldNull(field++);
            } else if (entry.column.is_numeric()) {
                feature.SetField(field++, entry.column.numbers()[row]);
            } else if (format == Format::shapefile) {
                feature.SetField(field++, dbf_text(entry.column.as_text(row)).c_str());
            } else {
                feature.SetField(field++, entry.column.as_text(row).c_str());
            }
        }
        feature.SetGeometryDirectly(row_geometry(features, row, part).release());
        unplaced += feature.GetGeometryRef() == nullptr ? 1U : 0U;
        if (layer.CreateFeature(&feature) != OGRERR_NONE)
            throw DataError("cannot write row {}: {}", row, CPLGetLastErrorMsg());
    }
    if (unplaced > 0 && format == Format::flatgeobuf) {
        warn(fmt::format("FlatGeobuf leaves out {} with no place on the map",
                         count_of(unplaced, "row")));
    }
}

const char* driver_name(Format format) {
    if (format == Format::geopackage) return "GPKG";
    return format == Format::shapefile ? "ESRI Shapefile" : "FlatGeobuf";
}

OGRLayer& write_layer(GDALDataset& dataset, const Features& features, Format format,
                      const std::string& name, const Warn& warn) {
    OGRLayer& layer = create_layer(dataset, features, format, name, warn);
    const bool batched = layer.StartTransaction() == OGRERR_NONE;
    write_rows(features, format, layer, warn);
    if (batched && layer.CommitTransaction() != OGRERR_NONE)
        throw DataError("cannot finish layer {}: {}", in_quotes(name), CPLGetLastErrorMsg());
    return layer;
}

/// The table as QGIS makes it.
OGRLayer& style_table(GDALDataset& dataset) {
    if (OGRLayer* const made = dataset.GetLayerByName("layer_styles")) return *made;
    OGRLayer* const table = dataset.CreateLayer("layer_styles", nullptr, wkbNone, nullptr);
    if (table == nullptr) throw DataError("cannot store the styles: {}", CPLGetLastErrorMsg());
    for (const std::string_view name :
         {"f_table_catalog", "f_table_schema", "f_table_name", "f_geometry_column", "styleName",
          "styleQML", "styleSLD", "useAsDefault", "description", "owner", "ui", "update_time"}) {
        OGRFieldDefn field(name.data(), name == "useAsDefault"  ? OFTInteger
                                        : name == "update_time" ? OFTDateTime
                                                                : OFTString);
        if (field.GetType() == OFTInteger) field.SetSubType(OFSTBoolean);
        table->CreateField(&field);
    }
    return *table;
}

void write_style(GDALDataset& dataset, OGRLayer& layer, const Style& style) {
    OGRLayer& table = style_table(dataset);
    OGRFeature row(table.GetLayerDefn());
    row.SetField("f_table_catalog", "");
    row.SetField("f_table_schema", "");
    row.SetField("f_table_name", layer.GetName());
    row.SetField("f_geometry_column", layer.GetGeometryColumn());
    row.SetField("styleName", layer.GetName());
    row.SetField("styleQML", qml_text(style, layer.GetGeomType() == wkbPoint).c_str());
    row.SetField("useAsDefault", 1);
    row.SetField("description", style.heading.c_str());
    if (table.CreateFeature(&row) != OGRERR_NONE)
        throw DataError("cannot store a style: {}", CPLGetLastErrorMsg());
}

void encode_dataset(Format format, const std::string& file_name,
                    const std::function<void(GDALDataset&)>& fill, const TakeFile& take) {
    // A GeoPackage is stamped with the time, and the same input must give the same bytes.
    const CPLConfigOptionSetter stamp("OGR_CURRENT_DATE", "1970-01-01T00:00:00.000Z", true);
    const ErrorTrap trap;
    const MemoryFolder folder;
    {
        GDALDriver* const driver = GetGDALDriverManager()->GetDriverByName(driver_name(format));
        if (driver == nullptr) throw DataError("this GDAL has no {} driver", driver_name(format));
        const std::string path = folder.path() + "/" + file_name;
        const GDALDatasetUniquePtr dataset(
            driver->Create(path.c_str(), 0, 0, 0, GDT_Unknown, nullptr));
        if (!dataset) throw DataError("cannot make {}: {}", file_name, trap.failure());
        fill(*dataset);
    }
    trap.check("cannot make " + file_name);

    const CPLStringList names(VSIReadDir(folder.path().c_str()));
    for (int at = 0; at < names.size(); ++at) {
        vsi_l_offset size = 0;
        const GByte* const bytes =
            VSIGetMemFileBuffer((folder.path() + "/" + names[at]).c_str(), &size, FALSE);
        take(names[at], {reinterpret_cast<const char*>(bytes), size});
    }
}

}  // namespace

void encode_layer(const Features& features, Format format, const std::string& file_name,
                  const std::string& layer_name, const TakeFile& take, const Warn& warn) {
    if (format == Format::geojson) return take(file_name, geojson_text(features, layer_name));
    const auto fill = [&](GDALDataset& dataset) {
        write_layer(dataset, features, format, layer_name, warn);
    };
    encode_dataset(format, file_name, fill, take);
}

void encode_geopackage(const std::vector<NamedLayer>& layers, const TakeFile& take,
                       const Warn& warn) {
    const auto fill = [&](GDALDataset& dataset) {
        std::vector<OGRLayer*> written;
        written.reserve(layers.size());
        for (const NamedLayer& layer : layers)
            written.push_back(
                &write_layer(dataset, layer.features, Format::geopackage, layer.name, warn));
        for (std::size_t at = 0; at < layers.size(); ++at) {
            if (layers[at].style) write_style(dataset, *written[at], *layers[at].style);
        }
    };
    encode_dataset(Format::geopackage, "layers.gpkg", fill, take);
}

Column hex_wkb(const Features& features) {
    Column cells(Column::Kind::text);
    std::vector<GByte> bytes;
    for (std::size_t row = 0, part = 0; row < features.attributes.rows(); ++row) {
        const std::unique_ptr<OGRGeometry> geometry = row_geometry(features, row, part);
        if (!geometry) {
            cells.push_null();
            continue;
        }
        bytes.resize(geometry->WkbSize());
        geometry->exportToWkb(wkbNDR, bytes.data());
        const std::unique_ptr<char, decltype(&VSIFree)> digits(
            CPLBinaryToHex(static_cast<int>(bytes.size()), bytes.data()), VSIFree);
        cells.push_text(digits.get());
    }
    return cells;
}

std::string geopackage_field(const Table& table, const std::string& column) {
    NamePool pool(sql_name_bytes);
    for (const Table::Entry& entry : table.entries()) {
        std::string field = pool.take(entry.name);
        if (entry.name == column) return field;
    }
    return column;
}

}  // namespace lnet::gis
