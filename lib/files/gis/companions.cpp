#include "gis/companions.hpp"

#include <cpl_vsi.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <filesystem>
#include <memory>

#include "base/error.hpp"
#include "base/text.hpp"
#include "ingest/encoding.hpp"
#include "ingest/names.hpp"

namespace lnet::gis {
namespace {

using File = std::unique_ptr<VSILFILE, decltype(&VSIFCloseL)>;

File open_beside(std::filesystem::path path, const std::string& upper_extension) {
    File file(VSIFOpenL(path.replace_extension(to_lower(upper_extension)).c_str(), "rb"),
              VSIFCloseL);
    if (!file) file.reset(VSIFOpenL(path.replace_extension(upper_extension).c_str(), "rb"));
    return file;
}

void check_shapefile(const std::string& path) {
    const File index = open_beside(path, "SHX");
    const File table = open_beside(path, "DBF");
    std::array<std::uint32_t, 7> index_head{};
    std::array<std::uint32_t, 2> table_head{};
    if (!index || !table || VSIFReadL(index_head.data(), sizeof index_head, 1, index.get()) != 1 ||
        VSIFReadL(table_head.data(), sizeof table_head, 1, table.get()) != 1) {
        return;
    }
    // The index gives its length in 16-bit words: 50 of header, and 4 to a shape.
    const std::uint32_t shapes = (CPL_MSBWORD32(index_head[6]) - 50) / 4;
    const std::uint32_t records = CPL_LSBWORD32(table_head[1]);
    if (shapes == records) return;
    throw DataError(
        "it has {}, but its .dbf file has {}; they do not belong together, so export it again",
        count_of(shapes, "shape"), count_of(records, "record"));
}

void check_mif(const std::string& path, std::size_t features_read) {
    const File table = open_beside(path, "MID");
    if (!table) return;
    std::size_t records = 0;
    bool is_quoted = false;
    bool is_in_record = false;
    std::array<char, 1U << 16U> block{};
    while (const std::size_t size = VSIFReadL(block.data(), 1, block.size(), table.get())) {
        for (const char c : std::string_view(block.data(), size)) {
            if (c == '"') is_quoted = !is_quoted;
            const bool is_content = is_quoted || (c != '\n' && c != '\r' && c != '\x1A');
            if (is_content && !is_in_record) ++records;
            is_in_record = is_content;
        }
    }
    if (records <= features_read) return;
    throw DataError("it is cut off: it has {}, but its .mid file has {}; export it again",
                    count_of(features_read, "feature"), count_of(records, "record"));
}

}  // namespace

std::string declared_encoding(const std::string& path) {
    const File file = open_beside(path, "CPG");
    if (!file) return {};
    std::string line(100, '\0');
    line.resize(VSIFReadL(line.data(), 1, line.size(), file.get()));
    if (line.starts_with("\xEF\xBB\xBF")) line.erase(0, 3);
    std::string name(trim(line.substr(0, line.find_first_of("\r\n"))));
    // Esri writes 1250, ANSI 1250, OEM 852, 88592 or ISO 88592.
    std::vector<std::string> words = name_words(name);
    if (words.size() > 1 && is_one_of(words[0], {"ansi", "oem", "iso", "cp", "windows"}))
        words.erase(words.begin());
    const std::string page = join(words, "");
    if (page == "utf8" || page == "65001") return "UTF-8";
    if (page.starts_with("8859") || page.starts_with("2859")) {  // the second is Windows' number
        name = "ISO-8859-" + page.substr(4);
    } else if (std::all_of(page.begin(), page.end(), is_digit)) {
        name = "CP" + page;
    }
    return is_known_encoding(name) && !is_wide_encoding(name) ? name : "";
}

void check_companions(const std::string& path, std::size_t features_read) {
    const std::string extension = to_lower(std::filesystem::path(path).extension().string());
    if (extension == ".shp") check_shapefile(path);
    if (extension == ".mif") check_mif(path, features_read);
}

}  // namespace lnet::gis
