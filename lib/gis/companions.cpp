#include "gis/companions.hpp"

#include <cpl_vsi.h>

#include <array>
#include <cstdint>
#include <filesystem>
#include <memory>

#include "base/error.hpp"
#include "base/text.hpp"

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

void check_companions(const std::string& path, std::size_t features_read) {
    const std::string extension = to_lower(std::filesystem::path(path).extension().string());
    if (extension == ".shp") check_shapefile(path);
    if (extension == ".mif") check_mif(path, features_read);
}

}  // namespace lnet::gis
