#include "gis/source.hpp"

#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "ingest/archive.hpp"
#include "ingest/names.hpp"

namespace lnet::gis {
namespace {

namespace fs = std::filesystem;

constexpr int max_packing_depth = 3;
constexpr std::size_t max_json_depth = 100;

std::string extension_of(const std::string& name) {
    return to_lower(fs::path(name).extension().string());
}

std::string_view first_words(std::string_view start) {
    if (start.starts_with("\xEF\xBB\xBF")) start.remove_prefix(3);
    return trim(start.substr(0, 4096));
}

/// MapInfo views and seamless tables are lists of other files.
void refuse_indirection(std::string_view start) {
    const std::string lower = to_lower(start.substr(0, 1U << 16U));
    if (first_words(lower).starts_with("!table") &&
        (contains(lower, "create view") || contains(lower, "isseamless") ||
         contains(lower, "open table"))) {
        throw DataError(
            "it is a MapInfo view of other files, which are not followed; name one of them");
    }
    if (contains(first_words(lower), "<ogrvrtdatasource") ||
        contains(first_words(lower), "<vrtdataset")) {
        throw DataError(
            "it is a VRT, whose links to other files are not followed; name the data itself");
    }
}

/// Text that GDAL reads better than we do, such as XML and the formats of CAD programs.
bool is_for_gdal(const std::string& name, std::string_view start) {
    refuse_indirection(start);
    const std::string words = to_lower(first_words(start));
    if (words.starts_with("<!doctype html") || words.starts_with("<html")) {
        throw DataError("it is a web page, not data; the download may have failed");
    }
    const bool is_table = is_one_of(extension_of(name), {".csv", ".tsv"});
    return (!looks_like_text(start) && !is_table) || words.starts_with('<') ||
           words.starts_with("!table") || words.starts_with("ncols") ||
           is_one_of(extension_of(name),
                     {".mif", ".dxf", ".gmt", ".sos", ".xyz", ".shp", ".gpkg", ".xlsx"});
}

/// GDAL wants the usual extension for some formats, and a pipe has none.
std::string with_extension(const std::string& name, std::string_view bytes) {
    if (bytes.starts_with("\xD0\xCF\x11\xE0")) return name + ".xls";
    if (bytes.starts_with("fgb")) return name + ".fgb";
    if (bytes.starts_with("SQLite") && bytes.size() > 70 && bytes.substr(68, 2) == "GP")
        return name + ".gpkg";
    return name;
}

Source in_memory(const std::string& name, const std::string& file_name, std::string_view bytes) {
    auto folder = std::make_shared<MemoryFolder>();
    return {Source::Kind::dataset, name, {}, folder->add(file_name, bytes), folder};
}

void add_sources(const std::string& name, std::string bytes, int depth,
                 std::vector<Source>& sources);

/// A member's name with no way out of the folder that it is unpacked into.
std::string confined(std::string name) {
    std::replace(name.begin(), name.end(), '\\', '/');
    std::vector<std::string> parts = split(name, '/');
    std::erase_if(parts, [](const std::string& part) { return is_one_of(part, {"", ".", ".."}); });
    return join(parts, "/");
}

// NOLINTNEXTLINE(misc-no-recursion): bounded by max_packing_depth
void add_members(std::vector<Member> members, int depth, std::vector<Source>& sources) {
    auto folder = std::make_shared<MemoryFolder>();
    std::set<std::string> geodatabases;
    for (Member& member : members) {
        const std::string inner = confined(member.name);
        const fs::path path(inner);
        const std::string extension = extension_of(inner);
        const std::string name = path.filename();
        const bool is_mapinfo = extension == ".tab" && is_for_gdal(name, member.bytes);
        if (!is_mapinfo && is_one_of(extension, {".csv", ".tsv", ".txt", ".tab", ".json",
                                                 ".geojson", ".xlsx", ".ods", ".zip", ".gz"})) {
            if (!trim(member.bytes).empty())
                add_sources(name, std::move(member.bytes), depth + 1, sources);
            continue;
        }
        const std::string file = folder->add(inner, std::exchange(member.bytes, {}));
        if (extension_of(path.parent_path()) == ".gdb") {
            if (geodatabases.insert(path.parent_path()).second) {
                sources.push_back({Source::Kind::dataset,
                                   path.parent_path().filename(),
                                   {},
                                   fs::path(file).parent_path(),
                                   folder});
            }
        } else if (is_one_of(extension,
                             {".shp", ".gpkg", ".sqlite", ".fgb", ".gml", ".kml", ".gpx", ".osm",
                              ".pbf", ".tab", ".mif", ".dxf", ".xls", ".tif", ".tiff", ".asc"})) {
            sources.push_back({Source::Kind::dataset, name, {}, file, folder});
        }
    }
}

// NOLINTNEXTLINE(misc-no-recursion): bounded by max_packing_depth
void add_sources(const std::string& name, std::string bytes, int depth,
                 std::vector<Source>& sources) {
    if ((is_gzip(bytes) || is_zip(bytes)) && depth >= max_packing_depth) {
        throw DataError("it is packed more than {} times over; unpack it first", max_packing_depth);
    }
    if (is_gzip(bytes)) {
        const std::string inner =
            extension_of(name) == ".gz" ? fs::path(name).stem().string() : name;
        add_sources(inner, gunzip(std::exchange(bytes, {})), depth + 1, sources);
    } else if (is_zip(bytes)) {
        std::vector<Member> members = unzip(bytes);
        const auto holds = [&](std::string_view wanted) {
            return std::any_of(members.begin(), members.end(),
                               [&](const Member& m) { return m.name == wanted; });
        };
        if (holds("xl/workbook.xml") || holds("content.xml")) {
            sources.push_back(
                in_memory(name, holds("content.xml") ? "book.ods" : "book.xlsx", bytes));
        } else {
            add_members(std::move(members), depth, sources);
        }
    } else if (is_for_gdal(name, bytes)) {
        sources.push_back(in_memory(name, with_extension(name, bytes), bytes));
    } else {
        DecodedText text = decode_text(std::move(bytes));
        const std::string_view words = first_words(text.text);
        const bool is_json = words.starts_with('{') || words.starts_with('\x1E');
        sources.push_back({is_json ? Source::Kind::json : Source::Kind::delimited,
                           name,
                           std::move(text),
                           "",
                           {}});
    }
}

}  // namespace

std::vector<Source> open_sources(const std::string& path) {
    const std::string name = path == "-" ? "input" : fs::path(path).filename().string();
    std::error_code error;
    const bool is_folder = path != "-" && fs::is_directory(path, error);
    const bool is_file = path != "-" && fs::is_regular_file(path, error);
    const std::string start = is_file ? read_start(path, 1U << 16U) : "";
    std::string bytes = is_file || is_folder ? "" : read_file(path);
    try {
        if (is_folder) {
            for (const fs::directory_entry& entry : fs::directory_iterator(path)) {
                if (extension_of(entry.path()) == ".tab")
                    refuse_indirection(read_start(entry.path(), 1U << 16U));
            }
        }
        if (is_folder ||
            (is_file && !is_gzip(start) && !is_zip(start) && is_for_gdal(name, start))) {
            return {{Source::Kind::dataset, name, {}, fs::absolute(path), {}}};
        }
        std::vector<Source> sources;
        add_sources(name, is_file ? read_file(path) : std::move(bytes), 0, sources);
        if (sources.empty()) throw DataError("the archive holds no file of a known format");
        return sources;
    } catch (const DataError& failure) {
        throw DataError("{}: {}", input_name(path), failure.what());
    }
}

void stage_json(Source& source) {
    const std::string text = std::exchange(source.text.text, {});
    std::string safe;
    std::size_t copied = 0;
    std::size_t depth = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        if (c == '"') {
            for (++at; at < text.size() && text[at] != '"';) at += text[at] == '\\' ? 2U : 1U;
        } else if (c == '{' || c == '[') {
            if (++depth > max_json_depth)
                throw DataError("the JSON is nested more than {} levels deep", max_json_depth);
        } else if (c == '}' || c == ']') {
            --depth;
        } else if (c == ':') {
            const std::size_t first =
                std::min(text.find_first_not_of(" \n\t", at + 1), text.size());
            const std::size_t end =
                std::min(text.find_first_not_of("0123456789", first), text.size());
            if (end - first < 16 || contains(".eE", {&text[end], 1})) continue;
            safe.append(text, copied, first - copied)
                .append(1, '"')
                .append(text, first, end - first)
                .append(1, '"');
            copied = end;
        }
    }
    if (depth != 0) throw DataError("the JSON is cut off or damaged; fetch it again");
    source.folder = std::make_shared<MemoryFolder>();
    source.path = source.folder->add(fs::path(source.name).stem().string() + ".json",
                                     copied == 0 ? text : safe.append(text, copied));
}

}  // namespace lnet::gis
