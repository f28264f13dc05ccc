#pragma once

#include <string>
#include <string_view>

namespace lnet {

struct DecodedText {
    std::string text;  ///< UTF-8 with no byte-order mark, every line end a line feed
    std::string encoding;
};

/// Reads UTF-8, UTF-16 or UTF-32. A line that is not valid UTF-8 is read as Windows-1252.
/// Throws DataError if UTF-16 or UTF-32 is broken.
[[nodiscard]] DecodedText decode_text(std::string bytes);

/// The text itself if it is valid UTF-8, else its reading as Windows-1252.
[[nodiscard]] std::string to_utf8(std::string_view text);

/// Whether the start of a file could be text in one of those encodings.
[[nodiscard]] bool looks_like_text(std::string_view start);

/// With the full-width digits, letters and signs of East Asian keyboards made ASCII.
[[nodiscard]] std::string narrowed(std::string_view text);

}  // namespace lnet
