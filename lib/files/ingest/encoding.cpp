#include "ingest/encoding.hpp"

#include <fnmatch.h>
#include <glib.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

using namespace std::string_view_literals;

struct Conversion {
    std::optional<std::string> text;  ///< nothing if some bytes have no meaning
    std::size_t used = 0;             ///< the bytes before those, or before a cut character
};

Conversion convert(std::string_view bytes, const std::string& encoding) {
    gsize used = 0, size = 0;
    const std::unique_ptr<gchar, decltype(&g_free)> text(
        g_convert(bytes.data(), std::ssize(bytes), "UTF-8",
                  encoding.empty() ? "UTF-8" : encoding.c_str(), &used, &size, nullptr),
        g_free);
    if (!text || !is_utf8({text.get(), size})) return {std::nullopt, used};
    return {std::string(text.get(), size), used};
}

bool says_utf8(const Encoding& encoding) {
    return encoding.name.empty() || encoding.name == "UTF-8";
}

bool matches_path(const std::string& pattern, const std::string& path) {
    const std::string last = path.substr(path.rfind('/') + 1);
    return pattern == path || pattern == last || fnmatch(pattern.c_str(), path.c_str(), 0) == 0 ||
           fnmatch(pattern.c_str(), last.c_str(), 0) == 0;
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

}  // namespace

bool is_known_encoding(const std::string& name) {
    // After a slash, iconv takes an order to drop what does not fit.
    return !name.empty() && !contains(name, "/") && convert("", name).text;
}

bool is_wide_encoding(const std::string& name) { return convert("a", name).text != "a"; }

void check_encodings(const std::vector<std::string>& stated) {
    for (const std::string& value : stated) {
        const std::string name = value.substr(value.rfind('=') + 1);
        if (!is_known_encoding(name))
            throw UsageError("--encoding: {} is not a known encoding; iconv -l lists them",
                             in_quotes(name));
    }
}

Encoding encoding_of(const std::vector<std::string>& stated,
                     const std::vector<std::string>& paths) {
    check_encodings(stated);
    Encoding encoding{.file = paths.back()};
    for (const std::string& value : stated) {
        const std::size_t equals = value.rfind('=');
        const bool is_own = std::any_of(paths.begin(), paths.end(), [&](const std::string& path) {
            return equals != std::string::npos && matches_path(value.substr(0, equals), path);
        });
        if (!is_own && (equals != std::string::npos || encoding.is_own)) continue;
        encoding.name = value.substr(equals + 1);
        encoding.is_own = is_own;
    }
    return encoding;
}

std::string_view likely_wide_encoding(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32";
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return "UTF-16";
    if (bytes.size() < 2 || (bytes[0] == '\0') == (bytes[1] == '\0')) return {};
    return bytes[0] == '\0' ? "UTF-16BE" : "UTF-16LE";
}

std::optional<std::string> to_utf8(std::string_view bytes, const Encoding& encoding,
                                   bool may_be_cut) {
    // A conversion costs far more than these tests.
    if (says_utf8(encoding) ? is_utf8(bytes) : std::all_of(bytes.begin(), bytes.end(), [](char c) {
            return g_ascii_isprint(c);
        }))
        return std::string(bytes);
    Conversion done = convert(bytes, encoding.name);
    return done.used == bytes.size() || may_be_cut ? std::move(done.text) : std::nullopt;
}

void refuse_text(std::string_view place, const Encoding& encoding) {
    if (!encoding.name.empty() && encoding.likely.empty()) {
        throw DataError(
            "{} is not {} text; if the file is not damaged, state its encoding with --encoding "
            "'{}=NAME'",
            place, encoding.name, encoding.file);
    }
    throw DataError(
        "{0} is not {1} text; state its encoding: probably --encoding {2}{3}, or --encoding "
        "'{4}={2}' if the other files differ",
        place, encoding.name.empty() ? "UTF-8" : encoding.name,
        encoding.likely.empty() ? "windows-1252" : encoding.likely,
        encoding.likely.empty() ? " if Excel or Windows saved it in the West" : "", encoding.file);
}

DecodedText decode_text(std::string&& bytes, const Encoding& encoding) {
    Encoding advised = encoding;
    if (!is_wide_encoding(encoding.name)) advised.likely = likely_wide_encoding(bytes);
    if (!advised.likely.empty()) refuse_text("line 1", advised);
    if (!says_utf8(encoding) || !is_utf8(bytes)) {
        Conversion done = convert(bytes, encoding.name);
        if (!done.text || done.used < bytes.size()) {
            std::string before =
                convert({bytes.data(), done.used}, encoding.name).text.value_or("");
            unify_line_ends(before);
            refuse_text(fmt::format("line {}", std::count(before.begin(), before.end(), '\n') + 1),
                        encoding);
        }
        bytes = std::move(*done.text);
    }
    DecodedText decoded{std::move(bytes), encoding.name.empty() ? "UTF-8" : encoding.name};
    drop_byte_order_marks(decoded.text);
    unify_line_ends(decoded.text);
    if (decoded.text.ends_with('\x1A')) decoded.text.pop_back();  // the end-of-file mark of DOS
    return decoded;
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
