#include "gis/session.hpp"

#include <cpl_http.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include <cstring>
#include <new>
#include <utility>

#include "base/error.hpp"
#include "ingest/names.hpp"

namespace lnet::gis {
namespace {

bool is_self_contained(std::string_view driver) {
    return is_one_of(driver, {"ESRI Shapefile",
                              "GeoJSON",
                              "GeoJSONSeq",
                              "ESRIJSON",
                              "TopoJSON",
                              "GPKG",
                              "SQLite",
                              "FlatGeobuf",
                              "OpenFileGDB",
                              "MapInfo File",
                              "GML",
                              "KML",
                              "LIBKML",
                              "GPX",
                              "GeoRSS",
                              "OSM",
                              "DXF",
                              "DGN",
                              "JML",
                              "OGR_GMT",
                              "SOSI",
                              "XLSX",
                              "XLS",
                              "ODS",
                              "Memory",
                              "MEM",
                              "GTiff",
                              "AAIGrid",
                              "GRASSASCIIGrid",
                              "XYZ",
                              "EHdr",
                              "USGSDEM",
                              "SRTMHGT",
                              "PNG"});
}

CPLHTTPResult* refuse_fetch(const char* /*url*/, CSLConstList /*options*/,
                            GDALProgressFunc /*progress*/, void* /*progress_data*/,
                            CPLHTTPFetchWriteFunc /*write*/, void* /*write_data*/,
                            void* /*user_data*/) {
    auto* const result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
    result->nStatus = 1;
    result->pszErrBuf = CPLStrdup("lnet does not use the network");
    return result;
}

void configure() {
    for (const auto& [key, value] : {std::pair("GDAL_DRIVER_PATH", "disable"),
                                     {"CPL_VSIL_CURL_ALLOWED_FILENAME", "none"},
                                     {"GML_DOWNLOAD_WFS_SCHEMA", "NO"},
                                     {"GML_SKIP_RESOLVE_ELEMS", "ALL"},
                                     {"LIBKML_EXTERNAL_STYLE", "NO"},
                                     {"OGR_SQLITE_STATIC_VIRTUAL_OGR", "NO"},
                                     {"SPATIALITE_LOAD", "NO"},
                                     {"OGR_XLSX_HEADERS", "DISABLE"},
                                     {"OGR_XLSX_FIELD_TYPES", "STRING"},
                                     {"OGR_ODS_HEADERS", "DISABLE"},
                                     {"OGR_ODS_FIELD_TYPES", "STRING"},
                                     {"OGR_XLS_HEADERS", "DISABLE"},
                                     {"OGR_XLS_FIELD_TYPES", "STRING"},
                                     {"OGR_GEOJSON_DATE_AS_STRING", "YES"},
                                     {"OSM_USE_CUSTOM_INDEXING", "NO"}}) {
        CPLSetConfigOption(key, value);
    }
    CPLSetErrorHandler(CPLQuietErrorHandler);
    CPLHTTPSetFetchCallback(refuse_fetch, nullptr);
    OSRSetPROJEnableNetwork(FALSE);
    GDALAllRegister();
    for (int at = GDALGetDriverCount(); at-- > 0;) {
        GDALDriverH driver = GDALGetDriver(at);
        if (is_self_contained(GDALGetDriverShortName(driver))) continue;
        GDALDeregisterDriver(driver);
        GDALDestroyDriver(driver);
    }
}

void remember_failure(CPLErr level, CPLErrorNum /*number*/, const char* message) {
    auto& failure = *static_cast<std::string*>(CPLGetErrorHandlerUserData());
    if (level >= CE_Failure && failure.empty()) failure = std::string(message).substr(0, 300);
}

}  // namespace

void start_gdal() {
    static bool started = false;
    if (!std::exchange(started, true)) configure();
}

ErrorTrap::ErrorTrap() {
    start_gdal();
    CPLPushErrorHandlerEx(remember_failure, &failure_);
}

ErrorTrap::~ErrorTrap() { CPLPopErrorHandler(); }

void ErrorTrap::check(std::string_view what) const {
    if (!failure_.empty()) throw DataError("{}: {}", what, failure_);
}

MemoryFolder::MemoryFolder() {
    static int folders = 0;
    path_ = "/vsimem/" + std::to_string(++folders);
    VSIMkdir(path_.c_str(), 0755);
}

MemoryFolder::~MemoryFolder() { VSIRmdirRecursive(path_.c_str()); }

std::string MemoryFolder::add(const std::string& name, std::string_view bytes) const {
    std::string file = path_ + "/" + name;
    auto* const copy = static_cast<GByte*>(VSIMalloc(bytes.size() + 1));
    if (copy == nullptr) throw std::bad_alloc();
    std::memcpy(copy, bytes.data(), bytes.size());
    VSILFILE* const handle = VSIFileFromMemBuffer(file.c_str(), copy, bytes.size(), TRUE);
    if (handle == nullptr) throw DataError("cannot unpack {}", name);
    VSIFCloseL(handle);
    return file;
}

}  // namespace lnet::gis
