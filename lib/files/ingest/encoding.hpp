#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lnet {

/// The encoding in which one file is read.
struct Encoding {
    std::string name = {};      ///< any that iconv knows; empty if none is stated, for UTF-8
    std::string file = "FILE";  ///< how a pattern would name the file
    bool is_own = false;        ///< stated for this file by a pattern, and not for all files
    std::string likely = {};    ///< what to suggest if the text does not fit
};

[[nodiscard]] bool is_known_encoding(const std::string& name);

/// Throws UsageError unless each value of --encoding is NAME or GLOB=NAME, with a known name.
void check_encodings(const std::vector<std::string>& stated);

/// What the values of --encoding say of a file, which goes by each of these paths and by their last
/// parts; its own path is the last. A pattern comes before a bare name, and then a later value
/// before an earlier one.
[[nodiscard]] Encoding encoding_of(const std::vector<std::string>& stated,
                                   const std::vector<std::string>& paths);

/// Whether ASCII takes several bytes a character, as in UTF-16.
[[nodiscard]] bool is_wide_encoding(const std::string& name);

/// UTF-16 or UTF-32 if the first bytes suggest it, and otherwise empty. Only for advice.
[[nodiscard]] std::string_view likely_wide_encoding(std::string_view bytes);

/// One value, in an encoding that is not wide; nothing if the bytes do not fit it. If they
/// `may_be_cut`, a part of a character at their end is left out.
[[nodiscard]] std::optional<std::string> to_utf8(std::string_view bytes, const Encoding& encoding,
                                                 bool may_be_cut = false);

/// Throws the DataError that says which flag to give for the text at `place`, such as "line 2".
[[noreturn]] void refuse_text(std::string_view place, const Encoding& encoding);

struct DecodedText {
    std::string text;  ///< UTF-8 with no byte-order mark, every line end a line feed
    std::string encoding;
};

/// A whole file. If it does not fit the encoding, throws DataError and leaves the bytes alone.
[[nodiscard]] DecodedText decode_text(std::string&& bytes, const Encoding& encoding = {});

/// With the full-width digits, letters and signs of East Asian keyboards made ASCII.
[[nodiscard]] std::string narrowed(std::string_view text);

}  // namespace lnet
