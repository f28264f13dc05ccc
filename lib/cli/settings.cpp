#include "cli/settings.hpp"

#include <algorithm>
#include <iomanip>
#include <sstream>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lnet::cli {
namespace {

/// The first of the characters that stands outside quotes. A '#' counts only after a space.
std::size_t find_unquoted(std::string_view text, char wanted) {
    char quote = '\0';
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        if (quote != '\0') {
            if (c == quote) quote = '\0';
            if (c == '\\' && quote == '"') ++at;
        } else if (c == '"' || c == '\'') {
            quote = c;
        } else if (c == wanted &&
                   (c != '#' || at == 0 || contains(" \t", text.substr(at - 1, 1)))) {
            return at;
        }
    }
    return std::string_view::npos;
}

std::string without_comment(std::string_view line) {
    return std::string(trim(line.substr(0, find_unquoted(line, '#'))));
}

/// Quotes come off only if they enclose the whole: "Object 1" = 'Bicycle' keeps all four.
std::string unquoted(std::string_view value) {
    value = trim(value);
    if (value.size() < 2 || value.front() != value.back()) return std::string(value);
    if (value.front() == '\'' && value.find('\'', 1) == value.size() - 1)
        return std::string(value.substr(1, value.size() - 2));
    std::istringstream stream{std::string(value)};
    std::string inner;
    const bool is_whole = value.front() == '"' && stream >> std::quoted(inner) &&
                          stream.peek() == std::istringstream::traits_type::eof();
    return is_whole ? inner : std::string(value);
}

std::vector<std::string> values_of(std::string_view value) {
    if (!value.starts_with('[')) return {unquoted(value)};
    value = value.substr(1, value.size() - 2);
    std::vector<std::string> values;
    while (!trim(value).empty()) {
        const std::size_t comma = std::min(find_unquoted(value, ','), value.size());
        values.push_back(unquoted(value.substr(0, comma)));
        value.remove_prefix(std::min(comma + 1, value.size()));
    }
    return values;
}

}  // namespace

std::vector<Setting> parse_settings(std::string_view text) {
    if (!is_utf8(text)) throw UsageError("it is not UTF-8 text; save it as that");
    if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
    const std::vector<std::string> lines = split(text, '\n');
    std::vector<Setting> settings;
    std::string tool;
    for (std::size_t at = 0; at < lines.size(); ++at) {
        const std::size_t number = at + 1;
        std::string line = without_comment(lines[at]);
        if (line.empty() || line.starts_with(';')) continue;
        if (line.starts_with('[') && line.ends_with(']')) {
            tool = trim(std::string_view(line).substr(1, line.size() - 2));
            if (!tool.starts_with("lnet-")) tool.insert(0, "lnet-");
            continue;
        }
        const std::size_t equals = line.find('=');
        std::string key = unquoted(line.substr(0, equals));
        std::replace(key.begin(), key.end(), '_', '-');
        key.erase(0, key.find_first_not_of('-'));
        std::string value(
            equals == std::string::npos ? "true" : trim(std::string_view(line).substr(equals + 1)));
        while (value.starts_with('[') && !value.ends_with(']')) {
            if (++at == lines.size())
                throw UsageError("line {}: the list has no closing ]", number);
            value += without_comment(lines[at]);
        }
        settings.push_back(
            {tool, key, values_of(value), number, fmt::format("{} = {}\n", key, value)});
    }
    return settings;
}

}  // namespace lnet::cli
