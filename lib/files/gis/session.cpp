#include "gis/session.hpp"

#include <cpl_http.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <memory>
#include <new>
#include <utility>

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "ingest/names.hpp"

namespace lnet::gis {
namespace {

constexpr std::size_t max_kinds_of_warning = 10;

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
                                     {"GML_FIELDTYPES", "ALWAYS_STRING"},
                                     {"GML_SKIP_RESOLVE_ELEMS", "ALL"},
                                     {"LIBKML_EXTERNAL_STYLE", "NO"},
                                     {"OGR_SQLITE_STATIC_VIRTUAL_OGR", "NO"},
                                     {"SPATIALITE_LOAD", "NO"},
                                     {"OGR_ODS_HEADERS", "DISABLE"},
                                     {"OGR_ODS_FIELD_TYPES", "STRING"},
                                     {"OGR_XLS_HEADERS", "DISABLE"},
                                     {"OGR_XLS_FIELD_TYPES", "STRING"},
                                     {"OGR_GEOJSON_DATE_AS_STRING", "YES"}}) {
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

void remember_message(CPLErr level, CPLErrorNum /*number*/, const char* message) {
    if (level < CE_Warning) return;
    static_cast<ErrorTrap*>(CPLGetErrorHandlerUserData())->remember(message, level >= CE_Failure);
}

/// Warnings about the form of a file whose values are read rightly all the same.
bool is_harmless(std::string_view warning) {
    constexpr std::array phrases{
        "Several features with id", "successfully parsed", "file extension",   "user_version",
        "application_id",           "winding order",       "organizePolygons", "Non closed ring"};
    return std::any_of(phrases.begin(), phrases.end(),
                       [&](const char* phrase) { return contains(warning, phrase); });
}

/// A message without its numbers and quoted values.
std::string kind_of(std::string_view message) {
    std::string kind;
    bool is_quoted = false;
    for (const char c : message) {
        if (c == '\'') is_quoted = !is_quoted;
        if (!is_quoted && is_letter(c)) kind += c;
    }
    return kind;
}

}  // namespace

void start_gdal() {
    static bool started = false;
    if (!std::exchange(started, true)) configure();
}

ErrorTrap::ErrorTrap() {
    start_gdal();
    CPLPushErrorHandlerEx(remember_message, this);
}

ErrorTrap::~ErrorTrap() { CPLPopErrorHandler(); }

void ErrorTrap::check(std::string_view what) const {
    if (!failure_.empty()) throw DataError("{}: {}", what, failure_);
}

void ErrorTrap::remember(std::string_view message, bool is_failure) {
    message = message.substr(0, 300);
    if (is_failure && failure_.empty()) failure_ = message;
    if (is_failure || is_harmless(message)) return;
    std::string kind = kind_of(message);
    const auto known = std::find_if(warnings_.begin(), warnings_.end(),
                                    [&](const Warning& warning) { return warning.kind == kind; });
    if (known != warnings_.end()) {
        ++known->count;
    } else if (warnings_.size() < max_kinds_of_warning) {
        warnings_.push_back({std::move(kind), printable(message), 1});
    }
}

std::vector<std::string> ErrorTrap::warnings() const {
    std::vector<std::string> texts;
    texts.reserve(warnings_.size());
    for (const Warning& warning : warnings_) {
        texts.push_back("GDAL warns: " + warning.first);
        if (warning.count > 1)
            texts.back() += fmt::format(" (and {} more like it)", warning.count - 1);
    }
    return texts;
}

std::string read_part(const std::string& path, std::int64_t offset, std::int64_t most) {
    VSIStatBufL status;
    if (path.empty() || VSIStatL(path.c_str(), &status) != 0 || !VSI_ISREG(status.st_mode))
        return {};
    const std::int64_t size = status.st_size;
    if (offset < 0) offset = std::max<std::int64_t>(size + offset, 0);
    std::string bytes(static_cast<std::size_t>(std::min(size - offset, most)), '\0');
    const std::unique_ptr<VSILFILE, decltype(&VSIFCloseL)> file(VSIFOpenL(path.c_str(), "rb"),
                                                                VSIFCloseL);
    if (!file || VSIFSeekL(file.get(), static_cast<vsi_l_offset>(offset), SEEK_SET) != 0 ||
        VSIFReadL(bytes.data(), 1, bytes.size(), file.get()) != bytes.size())
        throw DataError("it cannot be read: {}", system_reason());
    return bytes;
}

MemoryFolder::MemoryFolder() {
    static int folders = 0;
    path_ = "/vsimem/" + std::to_string(++folders);
    VSIMkdir(path_.c_str(), 0755);
}

MemoryFolder::~MemoryFolder() { VSIRmdirRecursive(path_.c_str()); }

std::string MemoryFolder::add(const std::string& name, std::string_view bytes) const {
    std::string file = path_ + "/" + name;
    VSIMkdirRecursive(file.substr(0, file.rfind('/')).c_str(), 0755);
    auto* const copy = static_cast<GByte*>(VSIMalloc(bytes.size() + 1));
    if (copy == nullptr) throw std::bad_alloc();
    std::memcpy(copy, bytes.data(), bytes.size());
    VSILFILE* const handle = VSIFileFromMemBuffer(file.c_str(), copy, bytes.size(), TRUE);
    if (handle == nullptr) throw DataError("cannot unpack {}", name);
    VSIFCloseL(handle);
    return file;
}

TemporaryFile::TemporaryFile(std::string_view extension, std::string_view bytes) {
    std::error_code error;
    path_ = std::filesystem::temp_directory_path(error) / fmt::format("lnet-XXXXXX{}", extension);
    Descriptor file(mkstemps(path_.data(), static_cast<int>(extension.size())));
    if (file.get() >= 0 && write_all(file.get(), bytes) && file.close()) return;
    const std::string reason = system_reason();
    static_cast<void>(std::remove(path_.c_str()));
    throw DataError("cannot make a temporary copy: {}; set TMPDIR to a folder with room", reason);
}

TemporaryFile::~TemporaryFile() { static_cast<void>(std::remove(path_.c_str())); }

}  // namespace lnet::gis
