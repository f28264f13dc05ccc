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

std::string cut_short(std::string_view text, std::size_t shown) {
    if (text.size() <= shown) return std::string(text);
    while (shown > 0 && is_continuation_byte(text[shown])) --shown;
    return std::string(text.substr(0, shown)) + "...";
}

/// The size of the noncharacter that starts this valid UTF-8, or 0. XML forbids U+FFFE and U+FFFF;
/// Cairo refuses those of every plane, and U+FDD0 to U+FDEF.
std::size_t noncharacter_size(std::string_view text) {
    const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(text[at]); };
    if (byte(0) == 0xEF) {
        const bool in_block = byte(1) == 0xB7 && byte(2) >= 0x90 && byte(2) <= 0xAF;
        return in_block || (byte(1) == 0xBF && byte(2) >= 0xBE) ? 3 : 0;
    }
    return byte(0) >= 0xF0 && (byte(1) & 0xFU) == 0xFU && byte(2) == 0xBF && byte(3) >= 0xBE ? 4
                                                                                             : 0;
}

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
    std::vector<std::string> shown(std::min(names.size(), most));
    for (std::size_t at = 0; at < shown.size(); ++at) shown[at] = cut_short(names[at], 120);
    if (names.size() <= most) return join(shown, ", ");
    return join(shown, ", ") + " and " + std::to_string(names.size() - most) + " more";
}

std::string in_quotes(std::string_view value) { return "'" + cut_short(value, 60) + "'"; }

std::string printable(std::string_view text) {
    std::string safe(text);
    const bool valid = is_utf8(text);
    for (std::size_t i = 0; i < safe.size(); ++i) {
        const auto byte = static_cast<unsigned char>(safe[i]);
        if ((byte < 0x20 && byte != '\n') || byte == 0x7F || (byte > 0x7F && !valid)) {
            safe[i] = '?';
        } else if (byte == 0xC2 && static_cast<unsigned char>(safe[i + 1]) < 0xA0) {
            safe[i] = safe[i + 1] = '?';  // the C1 controls
        } else if (byte >= 0xEF) {
            const std::size_t size = noncharacter_size(text.substr(i));
            safe.replace(i, size, size, '?');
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
