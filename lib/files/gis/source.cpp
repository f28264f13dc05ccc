#include "gis/source.hpp"

#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "gis/workbook.hpp"
#include "ingest/archive.hpp"
#include "ingest/names.hpp"
#include "ingest/records.hpp"

namespace lnet::gis {
namespace {

namespace fs = std::filesystem;

constexpr int max_packing_depth = 3;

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
    const bool is_binary = start.substr(0, 4096).find('\0') != std::string_view::npos &&
                           likely_wide_encoding(start).empty() &&
                           !is_one_of(extension_of(name), {".csv", ".tsv"});
    return is_binary || words.starts_with('<') || words.starts_with("!table") ||
           words.starts_with("ncols") ||
           is_one_of(extension_of(name),
                     {".mif", ".dxf", ".gmt", ".sos", ".xyz", ".shp", ".gpkg", ".xlsx"});
}

/// Formats that are whole in one file, and are told by their content.
bool stands_alone(const std::string& name, std::string_view start) {
    const std::string extension = extension_of(name);
    if (extension == ".tab") return !is_for_gdal(name, start);  // MapInfo's, or tab-separated text
    return is_one_of(extension, {".csv", ".tsv", ".txt", ".json", ".geojson", ".geojsonl",
                                 ".geojsons", ".jsonl", ".ndjson", ".topojson", ".osm", ".xls",
                                 ".xlsx", ".ods", ".kmz", ".zip", ".gz"});
}

/// Files that GDAL opens, perhaps with others beside them.
bool names_dataset(const std::string& name) {
    return is_one_of(extension_of(name),
                     {".shp", ".gpkg", ".sqlite", ".fgb", ".gml", ".kml", ".gpx", ".pbf", ".tab",
                      ".mif", ".dxf", ".tif", ".tiff", ".asc"});
}

/// GDAL wants the usual extension for some formats, and a pipe has none.
std::string with_extension(const std::string& name, std::string_view bytes) {
    if (bytes.starts_with("fgb")) return name + ".fgb";
    if (bytes.starts_with("SQLite") && bytes.size() > 70 && bytes.substr(68, 2) == "GP")
        return name + ".gpkg";
    return name;
}

/// A member's name with no way out of the folder that it is unpacked into.
std::string confined(std::string name) {
    std::replace(name.begin(), name.end(), '\\', '/');
    std::vector<std::string> parts = split(name, '/');
    std::erase_if(parts, [](const std::string& part) { return is_one_of(part, {"", ".", ".."}); });
    return join(parts, "/");
}

std::vector<ArchiveEntry>::const_iterator find_member(const std::vector<ArchiveEntry>& members,
                                                      std::string_view name) {
    return std::find_if(members.begin(), members.end(),
                        [&](const ArchiveEntry& member) { return member.name == name; });
}

bool holds(const std::vector<ArchiveEntry>& members, std::string_view name) {
    return find_member(members, name) != members.end();
}

/// A file that describes the data beside it.
bool is_read_me(const Source& source) {
    const std::string stem = fs::path(source.name).stem();
    return extension_of(source.name) == ".txt" &&
           ((has_word(stem, {"read", "lisez"}) && has_word(stem, {"me", "moi"})) ||
            has_word(stem, {"readme", "lisezmoi", "leeme", "liesmich", "leiame", "leggimi",
                            "leesmij", "license", "licence", "copyright", "metadata"}));
}

class Unpacker {
public:
    Unpacker(std::string input, std::vector<std::string> encodings)
        : input_(std::move(input)), encodings_(std::move(encodings)) {}

    void add_folder(const fs::path& folder) {
        if (fs::exists(folder / "a00000001.gdbtable"))
            return add_dataset(folder.filename(), fs::absolute(folder));
        const std::set<fs::path> files{fs::directory_iterator(folder), {}};
        for (const fs::path& file : files) {
            const std::string name = file.filename();
            std::error_code error;
            if (extension_of(name) == ".gdb") add_dataset(name, fs::absolute(file));
            if (name.starts_with('.') || !fs::is_regular_file(file, error)) continue;
            if ((names_dataset(name) || stands_alone(name, "")) && fs::file_size(file, error) > 0)
                add_file(file);
        }
    }

    void add_file(const fs::path& file) {
        const std::string name = file.filename();
        const std::string start = read_start(file, 1U << 16U);
        if (!is_gzip(start) && !is_zip(start) && is_for_gdal(name, start))
            return add_dataset(name, fs::absolute(file));
        add_bytes(name, read_file(file), 0);
    }

    // NOLINTNEXTLINE(misc-no-recursion): bounded by max_packing_depth
    void add_bytes(const std::string& name, std::string bytes, int depth) {
        if ((is_gzip(bytes) || is_zip(bytes)) && depth >= max_packing_depth) {
            throw DataError("it is packed more than {} times over; unpack it first",
                            max_packing_depth);
        }
        if (is_gzip(bytes)) {
            const std::string inner =
                extension_of(name) == ".gz" ? name.substr(0, name.size() - 3) : name;
            add_bytes(inner, gunzip(std::exchange(bytes, {})), depth + 1);
        } else if (is_zip(bytes)) {
            add_zip(name, bytes, depth);
        } else if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
            const auto copy = std::make_shared<TemporaryFile>(".xls", bytes);
            sources_.push_back({.name = name, .path = copy->path(), .copy = copy});
        } else if (is_for_gdal(name, bytes)) {
            add_in_memory(name, with_extension(name, bytes), bytes);
        } else {
            add_text(name, std::move(bytes));
        }
    }

    std::vector<Source> finish() {
        if (!std::all_of(sources_.begin(), sources_.end(), is_read_me))
            std::erase_if(sources_, is_read_me);
        if (sources_.size() == 1 && !sources_[0].fault.empty())
            throw DataError("{}", sources_[0].fault);
        return std::move(sources_);
    }

private:
    [[nodiscard]] Encoding stated_for(const std::string& name) const {
        return encoding_of(encodings_, {input_, input_ + "/" + name, name + ".gz", name});
    }

    void add_dataset(const std::string& name, const std::string& path,
                     std::shared_ptr<MemoryFolder> folder = {}) {
        sources_.push_back({.name = name,
                            .encoding = stated_for(name),
                            .path = path,
                            .folder = std::move(folder)});
    }

    void add_in_memory(const std::string& name, const std::string& file, std::string_view bytes) {
        const auto folder = std::make_shared<MemoryFolder>();
        add_dataset(name, folder->add(file, bytes), folder);
    }

    void add_text(const std::string& name, std::string bytes) {
        Encoding encoding = stated_for(name);
        // A bare name is for the files that could be in it, and whose format does not say UTF-8.
        const bool is_another =
            is_wide_encoding(encoding.name) == (bytes.find('\0') == std::string::npos) ||
            (kind_of(bytes) != Source::Kind::delimited && is_utf8(bytes));
        if (!encoding.is_own && is_another) encoding.name.clear();
        if (bytes.starts_with("\xEF\xBB\xBF")) {
            bytes.erase(0, 3);
            if (!encoding.is_own || is_utf8(bytes)) encoding.name = "UTF-8";
        }
        Source source{.name = name};
        try {
            source.text = decode_text(std::move(bytes), encoding);
        } catch (const DataError& error) {
            source.fault = error.what();
            // NOLINTNEXTLINE(bugprone-use-after-move): a failure leaves the bytes alone
            std::erase_if(bytes, [](char c) { return static_cast<signed char>(c) <= 0; });
            source.text = decode_text(std::move(bytes));
        }
        source.kind = kind_of(source.text.text);
        sources_.push_back(std::move(source));
    }

    static Source::Kind kind_of(std::string_view text) {
        const std::string_view words = first_words(text);
        if (words.starts_with('{') || words.starts_with('\x1E')) return Source::Kind::json;
        return looks_like_records(words) ? Source::Kind::records : Source::Kind::delimited;
    }

    // NOLINTNEXTLINE(misc-no-recursion): bounded by max_packing_depth
    void add_zip(const std::string& name, std::string_view bytes, int depth) {
        std::vector<ArchiveEntry> members = unzip(bytes);
        if (holds(members, "xl/workbook.xml"))
            return sources_.push_back(
                {.kind = Source::Kind::xlsx, .name = name, .parts = std::move(members)});
        if (const auto cells = find_member(members, "content.xml"); cells != members.end()) {
            add_in_memory(name, "content.xml", staged_ods(cells->bytes));
            sources_.back().path.insert(0, "ODS:");
            return;
        }
        const bool is_input = depth == 0 && !fs::is_directory(input_);
        const fs::path outer = is_input ? "" : name;
        std::set<fs::path> seen;
        const auto folder = std::make_shared<MemoryFolder>();
        // GDAL knows a geodatabase by its folder's name, which an archive may leave out.
        const std::string root = holds(members, "a00000001.gdbtable") ? "unpacked.gdb/" : "";
        for (ArchiveEntry& member : members) {
            const fs::path inner = root + confined(member.name);
            const std::string own = inner.filename();
            if (!seen.insert(inner).second)
                throw DataError("the archive holds {} twice; unpack the one that you want",
                                in_quotes(inner.string()));
            std::string content = std::exchange(member.bytes, {});
            if (stands_alone(own, content)) {
                if (!trim(content).empty()) add_bytes(outer / inner, std::move(content), depth + 1);
                continue;
            }
            const fs::path file = folder->add(inner, content);
            if (own == "a00000001.gdbtable")
                add_dataset(outer / inner.parent_path(), file.parent_path(), folder);
            if (names_dataset(own)) add_dataset(outer / inner, file, folder);
        }
    }

    std::string input_;
    std::vector<std::string> encodings_;
    std::vector<Source> sources_;
};

}  // namespace

std::vector<Source> open_sources(const std::string& path,
                                 const std::vector<std::string>& encodings) {
    std::error_code error;
    const bool is_folder = path != "-" && fs::is_directory(path, error);
    const bool is_file = path != "-" && fs::is_regular_file(path, error);
    // Outside the handler, since a failure to read names the file already.
    std::string bytes = is_folder ? "" : is_file ? read_start(path, 1) : read_file(path);
    Unpacker unpacker(path, encodings);
    try {
        if (is_folder) {
            unpacker.add_folder(path);
        } else if (is_file) {
            unpacker.add_file(path);
        } else {
            const std::string name = path == "-" ? "input" : fs::path(path).filename().string();
            unpacker.add_bytes(name, std::move(bytes), 0);
        }
        std::vector<Source> sources = unpacker.finish();
        if (sources.empty())
            throw DataError("the {} holds no file of a known format",
                            is_folder ? "folder" : "archive");
        return sources;
    } catch (const DataError& failure) {
        throw DataError("{}: {}", input_name(path), failure.what());
    }
}

}  // namespace lnet::gis
