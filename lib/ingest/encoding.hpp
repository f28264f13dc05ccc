#pragma once

#include <string>
#include <string_view>

namespace lnet {

struct DecodedText {
    std::string text;  ///< UTF-8 with no byte-order mark, every line end a line feed
    std::string encoding;
};

/// Reads a file in the encoding that is named, by any name that iconv knows. With no name it reads
/// UTF-8, UTF-16 or UTF-32, and a line that is not valid UTF-8 as Windows-1252.
/// Throws DataError if the bytes do not fit the encoding, and UsageError if the name is unknown.
[[nodiscard]] DecodedText decode_text(std::string bytes, std::string_view encoding = {});

/// The same for one value. With no name: itself if it is valid UTF-8, else read as Windows-1252.
[[nodiscard]] std::string to_utf8(std::string_view bytes, std::string_view encoding = {});

/// Whether the start of a file could be text in one of those encodings.
[[nodiscard]] bool looks_like_text(std::string_view start);

/// With the full-width digits, letters and signs of East Asian keyboards made ASCII.
[[nodiscard]] std::string narrowed(std::string_view text);

}  // namespace lnet
