#include "gis/layer.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <filesystem>
#include <memory>
#include <utility>

#include "base/text.hpp"
#include "gis/column_file.hpp"
#include "gis/companions.hpp"
#include "gis/features.hpp"
#include "gis/json_staging.hpp"
#include "gis/kml.hpp"
#include "gis/layer_choice.hpp"
#include "gis/osm.hpp"
#include "gis/paging.hpp"
#include "gis/wkt_column.hpp"
#include "gis/workbook.hpp"
#include "gis/xml_tags.hpp"
#include "ingest/delimited.hpp"
#include "ingest/lists.hpp"
#include "ingest/names.hpp"
#include "ingest/records.hpp"
#include "ingest/xlsx.hpp"

namespace lnet::gis {
namespace {

Dataset open_with(const std::string& path, std::vector<const char*> options) {
    options.push_back(nullptr);
    const ErrorTrap trap;
    GDALDataset* const opened =
        GDALDataset::Open(path.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY, nullptr, options.data());
    if (opened == nullptr) {
        throw DataError("it is cut off, damaged, or in no format that lnet reads{}",
                        trap.failure().empty() ? "" : ": " + trap.failure());
    }
    Dataset dataset{{opened, [](GDALDataset* open) { GDALClose(open); }}, {}, trap.warnings()};
    trap.check("it is damaged");
    return dataset;
}

/// A bare --encoding is for the formats that may be in any encoding, unless a .cpg file says UTF-8.
Encoding encoding_in(const Dataset& dataset, const Source& source) {
    Encoding encoding = source.encoding;
    if (is_wide_encoding(encoding.name)) encoding = {.file = encoding.file};
    const std::string driver = dataset.driver();
    OGRLayer* const layer = dataset.handle->GetLayer(0);
    if (driver == "ESRI Shapefile" && layer != nullptr) {
        const std::string declared = declared_encoding(source.path);
        if (!encoding.is_own && (encoding.name.empty() || declared == "UTF-8"))
            encoding.name = declared;
        // The code page that the .dbf file claims is most often just its writer's default.
        const char* const claim = layer->GetMetadataItem("ENCODING_FROM_LDID", "SHAPEFILE");
        if (encoding.name.empty() && claim != nullptr &&
            !is_one_of(claim, {"ISO-8859-1", "CP1252"}))
            encoding.likely = claim;
        return encoding;
    }
    const bool is_undeclared = driver == "MapInfo File" && layer != nullptr &&
                               layer->TestCapability(OLCStringsAsUTF8) == 0;
    // GDAL hands on the bytes of these three unchecked.
    const bool is_overruled =
        encoding.is_own && is_one_of(driver, {"GPKG", "SQLite", "FlatGeobuf"});
    if (!is_overruled && !is_undeclared) encoding.name = "UTF-8";
    return encoding;
}

Dataset open_dataset(const Source& source) {
    // With @ before it, an option draws no warning from the drivers that lack it.
    std::vector<const char*> options{"@WRITE_GFS=NO", "@ADJUST_TYPE=YES"};
    Dataset dataset = open_with(source.path, options);
    if (dataset.driver() == "ESRI Shapefile") {
        options.push_back("ENCODING=");  // GDAL would drop the bytes that do not fit
        dataset = open_with(source.path, options);
    }
    dataset.encoding = encoding_in(dataset, source);
    dataset.warnings.insert(dataset.warnings.end(), source.warnings.begin(), source.warnings.end());
    return dataset;
}

Layer read_text_table(Source& source, const LayerRequest& request) {
    std::string text = std::exchange(source.text.text, {});
    Layer table;
    if (source.kind == Source::Kind::records) {
        table.sheet = read_records(std::move(text));
        table.format = "JSON records";
        return table;
    }
    DelimitedFile file = read_delimited(text, header_test(request));
    table.sheet = std::move(file.sheet);
    table.format = fmt::format("{} text, separator {}", source.text.encoding,
                               file.separator == '\t' ? "tab" : in_quotes({&file.separator, 1}));
    return table;
}

Layer spreadsheet(Sheet sheet) {
    Layer layer;
    layer.format = "spreadsheet";
    layer.sheet = std::move(sheet);
    return layer;
}

/// A file of OpenStreetMap has the layers "lines" and "points". Among other files it offers its
/// points only if it has no ways, since an extract of roads has some too.
LayerCandidate osm_candidate(OsmExtract extract, const Source& source, const LayerRequest& request,
                             bool is_alone) {
    const bool suits_points = request.or_any_with ? !request.or_any_with(osm_way_columns())
                                                  : request.geometry == Geometry::points;
    const bool is_points = request.name.empty()
                               ? (suits_points && is_alone) ||
                                     (extract.ways.empty() && (request.or_any_with || !is_alone))
                               : request.name == "points" || extract.ways.empty();
    LayerCandidate candidate{is_points ? "points" : "lines", source.name};
    candidate.table = is_points ? osm_points(std::move(extract))
                                : osm_lines(std::move(extract), candidate.dataset.warnings);
    return candidate;
}

void restage(Source& source, const std::string& file, std::string_view bytes) {
    source.folder = std::make_shared<MemoryFolder>();
    source.path = source.folder->add(file, bytes);
}

void add_candidates(Source& source, const LayerRequest& request, bool is_alone,
                    std::vector<LayerCandidate>& candidates) {
    const std::string stem = std::filesystem::path(source.name).stem();
    if (source.kind == Source::Kind::delimited || source.kind == Source::Kind::records)
        return candidates.push_back({stem, source.name, read_text_table(source, request)});
    if (source.kind == Source::Kind::xlsx) {
        for (Worksheet& own : read_xlsx(std::exchange(source.parts, {}), header_test(request)))
            candidates.push_back({own.name, source.name, spreadsheet(std::move(own.sheet))});
        return;
    }
    if (source.text.text.starts_with(column_file_start)) {
        const bool is_any = request.or_any_with && request.infers_geometry;
        return candidates.push_back(
            {stem, source.name,
             read_column_file(source.text.text,
                              is_any ? std::nullopt : std::optional(request.geometry))});
    }
    constexpr std::int64_t glance = 1 << 16;
    const std::string start = read_part(source.path, 0, glance);
    const std::string_view root = root_tag(start);
    if (source.kind == Source::Kind::json) {
        restage(source, stem + ".json", staged_json(std::exchange(source.text.text, {})));
    } else if (root.starts_with("kml")) {
        restage(source, stem + ".kml", staged_kml(read_part(source.path)));
    } else if (root.starts_with("osm") || contains(start.substr(0, 32), "OSMHeader")) {
        OsmExtract extract = (root.empty() ? read_osm_pbf : read_osm_xml)(read_part(source.path));
        return candidates.push_back(osm_candidate(std::move(extract), source, request, is_alone));
    } else if (!root.empty()) {
        refuse_gml_page(start, read_part(source.path, -glance));
    }
    const Dataset dataset = open_dataset(source);
    const bool is_workbook = is_one_of(dataset.driver(), {"XLS", "ODS"});
    for (OGRLayer* layer : dataset.handle->GetLayers()) {
        const std::string name = layer->GetName();
        if (is_workbook) {
            if (std::optional<Sheet> sheet = read_worksheet(layer, header_test(request)))
                candidates.push_back({name, source.name, spreadsheet(std::move(*sheet))});
        } else if (name != "layer_styles") {  // QGIS keeps its styles there
            candidates.push_back({name, source.name, {}, dataset, layer});
        }
    }
}

/// Beside the data, a read-me, a description in JSON or a picture need not be a layer.
bool may_be_passed_over(const Source& source, const LayerRequest& request) {
    const std::filesystem::path file(source.name);
    const std::string extension = to_lower(file.extension().string());
    if (!request.name.empty()) return !names_file(request.name, source.name);
    return is_one_of(extension, {".txt", ".tif", ".tiff", ".asc"}) ||
           (extension == ".json" && source.kind == Source::Kind::json &&
            !contains(source.text.text, "\"features\""));
}

Layer read_chosen(const LayerCandidate& chosen, Geometry geometry, const Warn& warn) {
    const ErrorTrap trap;
    const Dataset& dataset = chosen.dataset;
    const std::string driver = dataset.driver();
    if (driver == "ESRI Shapefile" && chosen.layer->GetLayerDefn()->GetFieldCount() == 0) {
        warn("the shapefile has no attributes; its .dbf file is missing or damaged");
    }
    Layer layer = read_features(chosen.layer, driver, dataset.encoding, geometry, warn);
    trap.check("it is cut off or damaged");
    for (const std::string& warning : trap.warnings()) warn(warning);
    check_companions(dataset.handle->GetDescription(), layer.sheet.lines.size());
    if (driver == "LIBKML") {
        drop_kml_styles(layer.sheet.cells);
        layer.is_typed = false;
    }
    layer.crs = Crs::from_handle(OGR_L_GetSpatialRef(OGRLayer::ToHandle(chosen.layer)));
    layer.crs_is_assumed = contains(layer.format, "JSON") && layer.crs == Crs::wgs84();
    return layer;
}

/// A street graph has lists where streets were merged, as text in formats that have no lists.
void unlist_columns(Sheet& sheet) {
    Table& table = sheet.cells;
    for (Table::Entry& entry : table.release()) {
        const Column& cells = entry.column;
        std::size_t first = 0;
        while (!cells.is_numeric() && first < cells.size() && !cells.text(first).starts_with('['))
            ++first;
        if (!cells.is_numeric() && first < cells.size()) {
            Column joined(Column::Kind::text);
            bool has_list = false;
            for (std::size_t row = 0; row < cells.size(); ++row) {
                const std::string text = unlisted(cells.text(row));
                has_list = has_list || text != cells.text(row);
                text.empty() ? joined.push_null() : joined.push_text(text);
            }
            if (has_list) sheet.lists.push_back(entry.name);
            entry.column = std::move(joined);
        }
        table.set(std::move(entry.name), std::move(entry.column));
    }
}

}  // namespace

Layer read_layer(std::vector<Source> sources, const LayerRequest& request, const Warn& warn) {
    const ErrorTrap trap;
    std::vector<LayerCandidate> candidates;
    for (Source& source : sources) {
        const bool is_optional = sources.size() > 1 && may_be_passed_over(source, request);
        try {
            std::size_t at = candidates.size();
            add_candidates(source, request, sources.size() == 1, candidates);
            for (; at < candidates.size(); ++at) candidates[at].fault = source.fault;
        } catch (const DataError& error) {
            if (sources.size() == 1) throw;
            if (!is_optional)
                throw DataError("{}: {}", source.name,
                                source.fault.empty() ? error.what() : source.fault);
        }
    }
    trap.check("it is cut off or damaged");
    for (const std::string& warning : trap.warnings()) warn(warning);
    LayerCandidate& chosen = choose(candidates, request);
    const Geometry geometry =
        request.or_any_with && request.infers_geometry ? geometry_in(chosen) : request.geometry;
    for (const std::string& warning : chosen.dataset.warnings) warn(warning);
    Layer layer = chosen.table ? std::move(*chosen.table) : read_chosen(chosen, geometry, warn);
    if (chosen.table && !layer.has_geometry && geometry != Geometry::points)
        take_wkt_column(layer, geometry);
    if (geometry == Geometry::lines) unlist_columns(layer.sheet);
    layer.geometry = geometry;
    return layer;
}

}  // namespace lnet::gis
