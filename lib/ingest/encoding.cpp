#include "ingest/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view western = "Windows-1252";

/// Opening costs more than converting a cell, so the last converter is kept.
iconv_t converter_from(std::string_view encoding) {
    thread_local std::string last;
    thread_local std::unique_ptr<void, int (*)(iconv_t)> converter(nullptr, iconv_close);
    if (converter && encoding == last) return converter.get();
    iconv_t opened = iconv_open("UTF-8", std::string(encoding).c_str());
    if (reinterpret_cast<std::intptr_t>(opened) == -1) {
        throw UsageError("{} is not a known encoding; iconv -l lists them", in_quotes(encoding));
    }
    converter.reset(opened);
    last = encoding;
    return opened;
}

/// Appends to the text, up to the first bytes that mean nothing. Returns what is left.
std::string_view convert(std::string_view bytes, std::string_view encoding, std::string& text) {
    iconv_t converter = converter_from(encoding);
    char* in = const_cast<char*>(bytes.data());  // NOLINT(*-const-cast): iconv only reads it
    std::size_t in_left = bytes.size();
    std::array<char, 4096> block;  // NOLINT(*-member-init)
    const auto fills_block = [&](char** source) {
        char* out = block.data();
        std::size_t room = block.size();
        const bool stopped = iconv(converter, source, &in_left, &out, &room) == SIZE_MAX;
        const bool is_full = stopped && errno == E2BIG;
        text.append(block.data(), out);
        return is_full;
    };
    while (fills_block(&in)) {
    }
    fills_block(nullptr);  // a letter may be held back in case an accent follows
    return bytes.substr(bytes.size() - in_left);
}

/// The encoding of text with several bytes to every character, or nothing.
std::string_view wide_encoding(std::string_view bytes) {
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
    return {};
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

std::string to_utf8(std::string_view bytes, std::string_view encoding) {
    if (encoding.empty() && is_utf8(bytes)) return std::string(bytes);
    std::string text;
    while (!(bytes = convert(bytes, encoding.empty() ? western : encoding, text)).empty()) {
        if (!encoding.empty()) {
            throw DataError("the {} text is cut off or damaged at line {}, or in another encoding",
                            encoding, std::count(text.begin(), text.end(), '\n') + 1);
        }
        text += "\xEF\xBF\xBD";  // for one of the five bytes that Windows-1252 leaves unused
        bytes.remove_prefix(1);
    }
    return text;
}

DecodedText decode_text(std::string bytes, std::string_view encoding) {
    DecodedText decoded{std::move(bytes), "UTF-8"};
    if (encoding.empty()) encoding = wide_encoding(decoded.text);
    if (!encoding.empty()) decoded = {to_utf8(decoded.text, encoding), std::string(encoding)};
    drop_byte_order_marks(decoded.text);
    unify_line_ends(decoded.text);
    if (decoded.text.ends_with('\x1A')) decoded.text.pop_back();  // the end-of-file mark of DOS
    if (!is_utf8(decoded.text)) decoded = {lines_to_utf8(decoded.text), std::string(western)};
    return decoded;
}

bool looks_like_text(std::string_view start) {
    return !wide_encoding(start).empty() || !contains(start.substr(0, 4096), "\0"sv);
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
