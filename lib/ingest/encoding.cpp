#include "ingest/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

using namespace std::string_view_literals;

std::optional<std::string> convert(std::string bytes, const char* encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
        throw DataError("this system cannot convert text from {}", encoding);
    }
    std::string text(bytes.size() + bytes.size() / 2 + 4, '\0');
    char* in = bytes.data();
    char* out = text.data();
    std::size_t in_left = bytes.size();
    std::size_t out_left = text.size();
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    if (in_left > 0) return std::nullopt;
    text.resize(text.size() - out_left);
    return text;
}

const std::array<std::string, 256>& windows_1252() {
    static const std::array<std::string, 256> characters = [] {
        std::array<std::string, 256> table;
        for (std::size_t byte = 0; byte < table.size(); ++byte) {
            table[byte] = convert({static_cast<char>(byte)}, "CP1252").value_or("\xEF\xBF\xBD");
        }
        return table;
    }();
    return characters;
}

/// The encoding of text with several bytes to every character, or null.
const char* wide_encoding(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
    if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
    if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
    // With no mark, a header in Latin letters has a zero in every other byte.
    const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 100);
    std::array<std::size_t, 2> zeros{};
    for (std::size_t at = 0; at < 2 * pairs; ++at) zeros[at % 2] += bytes[at] == '\0' ? 1U : 0U;
    if (zeros[0] == 0 && 2 * zeros[1] > pairs) return "UTF-16LE";
    if (zeros[1] == 0 && 2 * zeros[0] > pairs) return "UTF-16BE";
    return nullptr;
}

void unify_line_ends(std::string& text) {
    if (!contains(text, "\r")) return;
    std::size_t kept = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (text[at] != '\r') {
            text[kept++] = text[at];
        } else if (text[at + 1] != '\n' && text.compare(at + 1, 2, "\r\n") != 0) {
            text[kept++] = '\n';
        }
    }
    text.resize(kept);
}

/// Files joined by cat have a mark at the start of each part.
void drop_byte_order_marks(std::string& text) {
    constexpr std::string_view mark = "\xEF\xBB\xBF";
    std::size_t kept = text.find(mark);
    if (kept == std::string::npos) return;
    for (std::size_t at = kept; at < text.size();) {
        if (text[at] == mark[0] && text.compare(at, mark.size(), mark) == 0) {
            at += mark.size();
        } else {
            text[kept++] = text[at++];
        }
    }
    text.resize(kept);
}

std::string lines_to_utf8(std::string_view bytes) {
    std::string text;
    while (!bytes.empty()) {
        const std::string_view line =
            bytes.substr(0, std::min(bytes.find('\n'), bytes.size() - 1) + 1);
        text += to_utf8(line);
        bytes.remove_prefix(line.size());
    }
    return text;
}

}  // namespace

std::string to_utf8(std::string_view text) {
    if (is_utf8(text)) return std::string(text);
    std::string converted;
    for (const char byte : text) converted += windows_1252()[static_cast<unsigned char>(byte)];
    return converted;
}

DecodedText decode_text(std::string bytes) {
    DecodedText decoded{std::move(bytes), "UTF-8"};
    if (const char* encoding = wide_encoding(decoded.text)) {
        std::optional<std::string> text = convert(std::move(decoded.text), encoding);
        if (!text) throw DataError("the {} text is cut off or damaged", encoding);
        decoded = {std::move(*text), encoding};
    }
    drop_byte_order_marks(decoded.text);
    unify_line_ends(decoded.text);
    if (decoded.text.ends_with('\x1A')) decoded.text.pop_back();  // the end-of-file mark of DOS
    if (!is_utf8(decoded.text)) decoded = {lines_to_utf8(decoded.text), "Windows-1252"};
    return decoded;
}

bool looks_like_text(std::string_view start) {
    return wide_encoding(start) != nullptr || !contains(start.substr(0, 4096), "\0"sv);
}

std::string narrowed(std::string_view text) {
    std::string narrow;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const auto byte = [&](std::size_t ahead) {
            return static_cast<unsigned char>(text[at + ahead]);
        };
        // U+FF01 to U+FF5E are ASCII's 0x21 to 0x7E.
        const int code =
            byte(0) == 0xEF && at + 2 < text.size() ? (byte(1) - 0xBC) * 64 + byte(2) - 0x60 : 0;
        const bool is_wide = code >= 0x21 && code <= 0x7E;
        narrow += is_wide ? static_cast<char>(code) : text[at];
        at += is_wide ? 2 : 0;
    }
    return narrow;
}

}  // namespace lnet
