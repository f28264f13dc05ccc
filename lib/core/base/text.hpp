#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace lnet {

[[nodiscard]] inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
[[nodiscard]] inline bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/// Strips ASCII white space and no-break spaces from both ends.
[[nodiscard]] std::string_view trim(std::string_view text);

/// Lowers ASCII letters only, so the result never depends on the locale.
[[nodiscard]] std::string to_lower(std::string_view text);

[[nodiscard]] bool contains(std::string_view text, std::string_view part);
[[nodiscard]] bool is_utf8(std::string_view text);
[[nodiscard]] std::vector<std::string> split(std::string_view text, char separator);
[[nodiscard]] std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// Names for a message: "a, b, c", cut short when there are very many.
[[nodiscard]] std::string list_names(const std::vector<std::string>& names);

/// A user's value for a message: in quotes, and cut short when long.
[[nodiscard]] std::string in_quotes(std::string_view value);

/// Replaces control characters, so that text from a file cannot steer a terminal.
[[nodiscard]] std::string printable(std::string_view text);

/// "1 event", "14,562 events".
[[nodiscard]] std::string count_of(std::size_t count, std::string_view noun,
                                   std::string_view plural = {});

/// The name that takes the fewest edits to reach, whatever its case.
[[nodiscard]] std::string nearest_name(const std::vector<std::string>& names,
                                       std::string_view wanted);

}  // namespace lnet
