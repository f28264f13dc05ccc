#include "base/text.hpp"

#include <simdjson.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/numbers.hpp"

namespace lnet {
namespace {

constexpr std::string_view no_break_space = "\xC2\xA0";

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
bool is_continuation_byte(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U; }

}  // namespace

std::string_view trim(std::string_view text) {
    while (!text.empty()) {
        if (is_space(text.front())) {
            text.remove_prefix(1);
        } else if (is_space(text.back())) {
            text.remove_suffix(1);
        } else if (text.starts_with(no_break_space)) {
            text.remove_prefix(no_break_space.size());
        } else if (text.ends_with(no_break_space)) {
            text.remove_suffix(no_break_space.size());
        } else {
            break;
        }
    }
    return text;
}

std::string to_lower(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) {
        if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    }
    return lower;
}

bool contains(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

bool is_utf8(std::string_view text) { return simdjson::validate_utf8(text.data(), text.size()); }

std::vector<std::string> split(std::string_view text, char separator) {
    std::vector<std::string> parts;
    for (;;) {
        const std::size_t end = text.find(separator);
        parts.emplace_back(text.substr(0, end));
        if (end == std::string_view::npos) return parts;
        text.remove_prefix(end + 1);
    }
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
    std::string joined;
    for (const std::string& part : parts) {
        if (&part != parts.data()) joined += separator;
        joined += part;
    }
    return joined;
}

std::string list_names(const std::vector<std::string>& names) {
    constexpr std::size_t most = 40;
    if (names.empty()) return "none";
    if (names.size() <= most) return join(names, ", ");
    return join({names.begin(), names.begin() + most}, ", ") + " and " +
           std::to_string(names.size() - most) + " more";
}

std::string in_quotes(std::string_view value) {
    std::size_t shown = 60;
    if (value.size() <= shown) return "'" + std::string(value) + "'";
    while (shown > 0 && is_continuation_byte(value[shown])) --shown;
    return "'" + std::string(value.substr(0, shown)) + "...'";
}

std::string printable(std::string_view text) {
    std::string safe(text);
    const bool valid = is_utf8(text);
    for (std::size_t i = 0; i < safe.size(); ++i) {
        const auto byte = static_cast<unsigned char>(safe[i]);
        if ((byte < 0x20 && byte != '\n') || byte == 0x7F || (byte > 0x7F && !valid)) {
            safe[i] = '?';
        } else if (byte == 0xC2 && static_cast<unsigned char>(safe[i + 1]) < 0xA0) {
            safe[i] = safe[i + 1] = '?';  // the C1 controls
        }
    }
    return safe;
}

std::string count_of(std::size_t count, std::string_view noun, std::string_view plural) {
    const std::string number = with_commas(count) + " ";
    if (count == 1) return number + std::string(noun);
    return number + (plural.empty() ? std::string(noun) + "s" : std::string(plural));
}

std::string nearest_name(const std::vector<std::string>& names, std::string_view wanted) {
    const std::string target = to_lower(wanted.substr(0, 100));
    std::string nearest;
    std::size_t fewest = std::string::npos;
    for (const std::string& name : names) {
        std::vector<std::size_t> edits(target.size() + 1);
        std::iota(edits.begin(), edits.end(), 0U);
        for (const char c : to_lower(name)) {
            std::size_t diagonal = edits[0]++;
            for (std::size_t at = 1; at < edits.size(); ++at) {
                const std::size_t changed = diagonal + (c == target[at - 1] ? 0 : 1);
                diagonal =
                    std::exchange(edits[at], std::min({changed, edits[at] + 1, edits[at - 1] + 1}));
            }
        }
        if (edits.back() < fewest) nearest = name;
        fewest = std::min(fewest, edits.back());
    }
    return nearest;
}

}  // namespace lnet
