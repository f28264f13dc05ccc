#include "gis/layer.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <filesystem>
#include <memory>
#include <utility>

#include "base/text.hpp"
#include "gis/features.hpp"
#include "ingest/delimited.hpp"
#include "ingest/names.hpp"

namespace lnet::gis {
namespace {

using Dataset = std::shared_ptr<GDALDataset>;

/// The tags of ways that become columns. A closed way is a line, unless it says area=yes.
constexpr std::string_view osm_settings =
    "closed_ways_are_polygons=building\n"
    "[points]\nosm_id=yes\n"
    "[lines]\nosm_id=yes\nother_tags=no\n"
    "attributes=name,highway,ref,oneway,junction,maxspeed,lanes,bridge,tunnel,layer,surface,lit,"
    "access\n"
    "[multipolygons]\nosm_id=yes\n[multilinestrings]\nosm_id=yes\n[other_relations]\nosm_id=yes\n";

/// A layer that could be meant: already read if it is a table, else waiting in its data set.
struct Candidate {
    std::string name;
    std::string file;
    int fit = 0;  ///< 0 for the wrong kind, up to 3 for the right kind of geometry
    std::optional<Layer> table;
    Dataset dataset;
    OGRLayer* layer = nullptr;
};

std::string driver_of(const Dataset& dataset) { return dataset->GetDriverName(); }

Dataset open_with(const std::string& path, std::vector<const char*> options) {
    options.push_back(nullptr);
    ErrorTrap trap;
    GDALDataset* const opened =
        GDALDataset::Open(path.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY, nullptr, options.data());
    if (opened == nullptr) {
        throw DataError("it is cut off, damaged, or in no format that lnet reads{}",
                        trap.failure().empty() ? "" : ": " + trap.failure());
    }
    Dataset dataset(opened, [](GDALDataset* open) { GDALClose(open); });
    trap.check("it is damaged");
    return dataset;
}

/// Without a .cpg file, the code page that a shapefile claims is most often just a default.
bool guesses_encoding(const Dataset& dataset) {
    if (driver_of(dataset) != "ESRI Shapefile" || dataset->GetLayerCount() != 1) return false;
    OGRLayer& layer = *dataset->GetLayer(0);
    const char* const claimed = layer.GetMetadataItem("ENCODING_FROM_LDID", "SHAPEFILE");
    return layer.GetMetadataItem("ENCODING_FROM_CPG", "SHAPEFILE") == nullptr &&
           claimed != nullptr && is_one_of(claimed, {"ISO-8859-1", "CP1252"});
}

Dataset open_dataset(const std::string& path) {
    const MemoryFolder folder;
    const std::string osm = "CONFIG_FILE=" + folder.add("osm.ini", osm_settings);
    std::vector<const char*> options{osm.c_str(), "WRITE_GFS=NO", "ADJUST_TYPE=YES"};
    Dataset dataset = open_with(path, options);
    if (!guesses_encoding(dataset)) return dataset;
    options.push_back("ENCODING=");
    return open_with(path, options);
}

int fit_of(OGRLayer& layer, const LayerRequest& request) {
    const OGRwkbGeometryType type = wkbFlatten(layer.GetGeomType());
    if (type == wkbUnknown || type == wkbGeometryCollection) return 2;
    if (type == wkbNone) return request.geometry == Geometry::points ? 1 : 0;
    const bool is_line = OGR_GT_IsCurve(type) != 0 || OGR_GT_IsSubClassOf(type, wkbMultiCurve) != 0;
    const bool is_point = type == wkbPoint || type == wkbMultiPoint;
    const Geometry kind = is_point  ? Geometry::points
                          : is_line ? Geometry::lines
                                    : Geometry::polygons;
    return kind == request.geometry ? 3 : 0;
}

IsHeader header_test(const LayerRequest& request) {
    return request.geometry == Geometry::points ? request.is_header : has_wkt_column;
}

Candidate table_candidate(std::string name, const Source& source, Layer table,
                          const LayerRequest& request) {
    const int fit = header_test(request)(table.sheet.cells.names()) ? 2 : 0;
    return {std::move(name), source.name, fit, std::move(table), {}, nullptr};
}

Candidate delimited_candidate(Source& source, const LayerRequest& request) {
    DelimitedFile file = read_delimited(std::exchange(source.text.text, {}), header_test(request));
    Layer table;
    table.sheet = std::move(file.sheet);
    table.format = fmt::format("{} text, separator {}", source.text.encoding,
                               file.separator == '\t' ? "tab" : in_quotes({&file.separator, 1}));
    return table_candidate(std::filesystem::path(source.name).stem(), source, std::move(table),
                           request);
}

void add_candidates(Source& source, const LayerRequest& request,
                    std::vector<Candidate>& candidates) {
    if (source.kind == Source::Kind::delimited)
        return candidates.push_back(delimited_candidate(source, request));
    if (source.kind == Source::Kind::json) stage_json(source);
    const Dataset dataset = open_dataset(source.path);
    const bool is_workbook = is_one_of(driver_of(dataset), {"XLSX", "XLS", "ODS"});
    for (OGRLayer* layer : dataset->GetLayers()) {
        const std::string name = layer->GetName();
        if (is_workbook) {
            if (std::optional<Layer> table = read_worksheet(layer, header_test(request))) {
                candidates.push_back(table_candidate(name, source, std::move(*table), request));
            }
        } else if (driver_of(dataset) != "OSM" || name == "lines") {
            candidates.push_back({name, source.name, fit_of(*layer, request), {}, dataset, layer});
        }
    }
}

Candidate& choose(std::vector<Candidate>& candidates, const LayerRequest& request) {
    if (candidates.empty()) throw DataError("it holds no layer");
    std::vector<std::string> names;
    std::vector<Candidate*> chosen;
    int best = 0;
    for (const Candidate& candidate : candidates) best = std::max(best, candidate.fit);
    for (Candidate& candidate : candidates) {
        const bool is_named =
            match_name({candidate.name, candidate.file + "/" + candidate.name}, request.name) ||
            candidate.file == request.name;
        if (request.name.empty() ? candidate.fit == best : is_named) chosen.push_back(&candidate);
        if (!request.name.empty() || candidate.fit == best) names.push_back(candidate.name);
    }
    if (chosen.empty()) {
        throw DataError("{}: there is no layer {}; the layers are: {}", request.flag,
                        in_quotes(request.name), list_names(names));
    }
    if (chosen.size() == 1) return *chosen.front();
    if (!request.name.empty()) {
        names.clear();
        for (const Candidate* candidate : chosen)
            names.push_back(candidate->file + "/" + candidate->name);
    }
    throw DataError("it holds several layers that could be meant: {}; choose one with {}",
                    list_names(names), request.flag);
}

Layer read_chosen(Candidate& chosen, const LayerRequest& request, const Warn& warn) {
    const std::string driver = driver_of(chosen.dataset);
    if (driver == "OSM")
        chosen.dataset->ExecuteSQL("SET interest_layers = lines", nullptr, nullptr);
    if (driver == "ESRI Shapefile" && chosen.layer->GetLayerDefn()->GetFieldCount() == 0) {
        warn("the shapefile has no attributes; its .dbf file is missing or damaged");
    }
    Layer layer = read_features(chosen.layer, driver, request.geometry, warn);
    layer.is_osm = driver == "OSM";
    return layer;
}

}  // namespace

Layer read_layer(std::vector<Source> sources, const LayerRequest& request, const Warn& warn) {
    ErrorTrap trap;
    std::vector<Candidate> candidates;
    for (Source& source : sources) {
        try {
            add_candidates(source, request, candidates);
        } catch (const DataError& error) {
            if (sources.size() == 1) throw;
            // A read-me beside the data need not be a table.
            if (!to_lower(source.name).ends_with(".txt"))
                throw DataError("{}: {}", source.name, error.what());
        }
    }
    trap.check("it is cut off or damaged");
    Candidate& chosen = choose(candidates, request);
    if (chosen.table) {
        if (request.geometry != Geometry::points) take_wkt_column(*chosen.table, request.geometry);
        return std::move(*chosen.table);
    }
    Layer layer = read_chosen(chosen, request, warn);
    trap.check("it is cut off or damaged");
    layer.crs = Crs::from_handle(OGR_L_GetSpatialRef(OGRLayer::ToHandle(chosen.layer)));
    layer.crs_is_assumed = contains(layer.format, "JSON") && layer.crs == Crs::wgs84();
    return layer;
}

}  // namespace lnet::gis
