#include "ingest/archive.hpp"

#define ZLIB_CONST
#include <archive.h>
#include <archive_entry.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <memory>
#include <new>

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "ingest/encoding.hpp"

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

/// The members of a zip archive, in turn.
class ZipReader {
public:
    explicit ZipReader(std::string_view bytes) : zip_(archive_read_new(), archive_read_free) {
        if (!zip_) throw std::bad_alloc();
        // The streaming reader would take an archive that is cut off for a shorter one.
        archive_read_support_format_zip_seekable(zip_.get());
        if (archive_read_open_memory(zip_.get(), bytes.data(), bytes.size()) != ARCHIVE_OK)
            refuse();
    }

    bool next() {
        // libarchive gives names in the encoding of the locale, or not at all.
        static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
        const locale_t before = uselocale(utf8);
        const int status = archive_read_next_header(zip_.get(), &entry_);
        const bool is_read = status == ARCHIVE_OK || status == ARCHIVE_WARN;
        const char* const name = is_read ? archive_entry_pathname(entry_) : nullptr;
        uselocale(before);
        if (status == ARCHIVE_EOF) return false;
        if (name == nullptr) refuse();
        name_ = is_utf8(name) ? name : to_utf8(name, {"CP437"}).value_or("");  // zip's default
        return true;
    }

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] std::size_t size() const {
        return std::min(static_cast<std::size_t>(archive_entry_size(entry_)), max_input_bytes + 1);
    }

    std::string read() {
        if (archive_entry_is_encrypted(entry_) != 0)
            throw DataError("cannot unpack {}: it needs a password; unpack it first",
                            in_quotes(name_));
        std::string bytes(size() + 1, '\0');  // the checksum is tested on reaching the end
        const la_ssize_t count = archive_read_data(zip_.get(), bytes.data(), bytes.size());
        bytes.pop_back();
        if (count == std::ssize(bytes)) return bytes;
        const char* const reason = archive_error_string(zip_.get());
        if (reason != nullptr && contains(reason, "compression method"))
            throw DataError("cannot unpack {}: {}; unpack it first", in_quotes(name_), reason);
        throw DataError("{} is damaged in the zip archive; download it again", in_quotes(name_));
    }

private:
    [[noreturn]] static void refuse() {
        throw DataError("the zip archive is cut off or damaged; download it again");
    }

    std::unique_ptr<archive, int (*)(archive*)> zip_;
    archive_entry* entry_ = nullptr;
    std::string name_;
};

bool is_clutter(std::string_view name) {
    return name.empty() || name.ends_with('/') || name.starts_with("__MACOSX/") ||
           name.substr(name.rfind('/') + 1).starts_with('.');
}

}  // namespace

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }
bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

// By zlib itself: libarchive does not test the checksum of gzip data.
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

std::vector<ArchiveEntry> unzip(std::string_view bytes) {
    std::size_t count = 0;
    std::size_t total = 0;
    for (ZipReader zip(bytes); zip.next(); total += zip.size()) {
        if (++count > max_archive_members) {
            throw DataError("the zip archive holds more than the limit of {} files",
                            max_archive_members);
        }
    }
    check_growth(bytes.size(), total);

    std::vector<ArchiveEntry> members;
    for (ZipReader zip(bytes); zip.next();) {
        if (!is_clutter(zip.name())) members.push_back({zip.name(), zip.read()});
    }
    return members;
}

}  // namespace lnet
