#include "ingest/archive.hpp"

#define ZLIB_CONST
#include <zip.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

void check_growth(std::size_t packed, std::size_t unpacked) {
    if (unpacked > max_input_bytes) {
        throw DataError("it unpacks to more than the limit of {} bytes",
                        with_commas(max_input_bytes));
    }
    if (unpacked > 100'000'000 && unpacked / max_expansion > packed) {
        throw DataError(
            "it unpacks to over {} times its size, which is past the limit; if it is sound, unpack "
            "it first",
            max_expansion);
    }
}

using Zip = std::unique_ptr<zip_t, decltype(&zip_discard)>;

Zip open_zip(std::string_view bytes) {
    zip_source_t* const source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    Zip zip(zip_open_from_source(source, ZIP_RDONLY, nullptr), zip_discard);
    if (!zip) {
        zip_source_free(source);
        throw DataError("the zip archive is cut off or damaged; download it again");
    }
    return zip;
}

std::string read_member(zip_t* zip, const zip_stat_t& entry) {
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
        zip_fopen_index(zip, entry.index, 0), zip_fclose);
    if (!file) throw DataError("cannot unpack {}: {}", in_quotes(entry.name), zip_strerror(zip));
    std::string bytes(entry.size, '\0');
    char beyond = 0;  // the checksum is tested on reaching the end
    if (zip_fread(file.get(), bytes.data(), bytes.size()) !=
            static_cast<zip_int64_t>(bytes.size()) ||
        zip_fread(file.get(), &beyond, 1) != 0) {
        throw DataError("{} is damaged in the zip archive; download it again",
                        in_quotes(entry.name));
    }
    return bytes;
}

bool is_clutter(std::string_view name) {
    return name.empty() || name.ends_with('/') || name.starts_with("__MACOSX/") ||
           name.substr(name.rfind('/') + 1).starts_with('.');
}

}  // namespace

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }
bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

std::string gunzip(std::string_view bytes) {
    z_stream stream{};
    if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
    const std::unique_ptr<z_stream, decltype(&inflateEnd)> guard(&stream, inflateEnd);
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = static_cast<uInt>(bytes.size());

    std::string text;
    std::array<char, 1U << 16U> block{};
    for (;;) {
        stream.next_out = reinterpret_cast<Bytef*>(block.data());
        stream.avail_out = block.size();
        const int status = inflate(&stream, Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END) {
            throw DataError("the gzip data is cut off or damaged; download it again");
        }
        text.append(block.data(), block.size() - stream.avail_out);
        const std::size_t used = bytes.size() - stream.avail_in;
        check_growth(used, text.size());
        if (status != Z_STREAM_END) continue;
        if (bytes.find_first_not_of('\0', used) == std::string_view::npos) return text;
        inflateReset(&stream);  // gzip files may be joined end to end
    }
}

std::vector<Member> unzip(std::string_view bytes) {
    const Zip zip = open_zip(bytes);
    const auto count = static_cast<std::size_t>(zip_get_num_entries(zip.get(), 0));
    if (count > max_archive_members) {
        throw DataError("the zip archive holds more than the limit of {} files",
                        max_archive_members);
    }
    std::vector<zip_stat_t> entries(count);
    std::size_t total = 0;
    for (std::size_t index = 0; index < count; ++index) {
        if (zip_stat_index(zip.get(), index, 0, &entries[index]) != 0) {
            throw DataError("the zip archive is damaged: {}", zip_strerror(zip.get()));
        }
        total += std::min<std::size_t>(entries[index].size, max_input_bytes + 1);
    }
    check_growth(bytes.size(), total);

    std::vector<Member> members;
    for (const zip_stat_t& entry : entries) {
        if (!is_clutter(entry.name)) members.push_back({entry.name, read_member(zip.get(), entry)});
    }
    return members;
}

}  // namespace lnet
