#include "cli/settings.hpp"

// Compiled in, since each shared library slows the start of every tool.
#define TOML_ENABLE_FORMATTERS 0
#include <toml++/toml.h>

#include <algorithm>
#include <iomanip>
#include <sstream>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "document/study_flags.hpp"

namespace lnet::cli {
namespace {

/// A comment starts at a '#' that begins a word, outside quotes.
std::string without_comment(std::string_view line) {
    char quote = '\0';
    for (std::size_t at = 0; at < line.size(); ++at) {
        const char c = line[at];
        if (quote != '\0') {
            if (c == quote) quote = '\0';
            if (c == '\\' && quote == '"') ++at;
        } else if (c == '"' || c == '\'') {
            quote = c;
        } else if (c == '#' && (at == 0 || contains(" \t", line.substr(at - 1, 1)))) {
            line = line.substr(0, at);
        }
    }
    return std::string(trim(line));
}

/// Whether a value is taken as written, as are id and "Object 1" = 'Bicycle'.
bool is_bare(const std::string& value) {
    if (value.starts_with('[') || value.starts_with(R"(""")") || value.starts_with("'''"))
        return false;
    if (!value.starts_with('"') && !value.starts_with('\'')) return true;
    std::istringstream stream(value);
    std::string quoted, after;
    stream >> std::quoted(quoted, value[0], value[0] == '"' ? '\\' : '\0') >> after;
    return !after.empty() && !after.starts_with('#');
}

std::string text_of(const toml::node& value, std::size_t line) {
    if (const auto* text = value.as_string()) return text->get();
    if (const auto* whole = value.as_integer()) return std::to_string(whole->get());
    if (const auto* number = value.as_floating_point()) return number_text(number->get());
    throw UsageError("line {}: put each value of the list in quotes", line);
}

/// Reads the TOML value that starts on line `at`, and moves that to its last line.
std::vector<std::string> take_toml(const std::vector<std::string>& lines, std::size_t& at) {
    const std::size_t first = at + 1;
    std::string text = "value " + lines[at].substr(lines[at].find('=')) + "\n";
    toml::table parsed;
    while (parsed.empty()) {
        try {
            parsed = toml::parse(text);
        } catch (const toml::parse_error& error) {
            // A list or a long text goes on if the parser only ran out of lines.
            const bool is_open = contains(error.description(), "end-of-file");
            if (!is_open || ++at == lines.size())
                throw UsageError(
                    "line {}: {}\nQuoted values and lists are as in TOML: a backslash is \\\\ in "
                    "double quotes, and each text of a list is in quotes",
                    is_open ? first : at + 1, error.description());
            text += lines[at] + "\n";
        }
    }
    const toml::node& value = *parsed.get("value");
    if (!value.is_array()) return {text_of(value, first)};
    std::vector<std::string> values;
    for (const toml::node& element : *value.as_array()) values.push_back(text_of(element, first));
    return values;
}

}  // namespace

bool is_shared_flag(const std::string& key) {
    return std::ranges::count(study_flags, key) > 0 ||
           std::ranges::count(
               split("alpha bandwidth correction day-first encoding envelope from k lambda lixel "
                     "mark metric month-first null r-max r-min seed sim steps t-max to weight",
                     ' '),
               key) > 0;
}

std::vector<Setting> parse_settings(std::string_view text) {
    if (!is_utf8(text)) throw UsageError("it is not UTF-8 text; save it as that");
    if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
    const std::vector<std::string> lines = split(text, '\n');
    std::vector<Setting> settings;
    std::string tool;
    for (std::size_t at = 0; at < lines.size(); ++at) {
        const std::size_t first = at;
        const std::string line = without_comment(lines[at]);
        if (line.empty() || line.starts_with(';')) continue;
        if (line.starts_with('[') && line.ends_with(']')) {
            tool = trim(std::string_view(line).substr(1, line.size() - 2));
            if (!tool.starts_with("lnet-")) tool.insert(0, "lnet-");
            continue;
        }
        const std::size_t equals = line.find('=');
        std::string key(trim(std::string_view(line).substr(0, equals)));
        std::erase_if(key, [](char c) { return c == '"' || c == '\''; });
        std::replace(key.begin(), key.end(), '_', '-');
        key.erase(0, key.find_first_not_of('-'));
        const std::string value(
            equals == std::string::npos ? "true" : trim(std::string_view(line).substr(equals + 1)));
        Setting setting{
            tool, key, is_bare(value) ? std::vector{value} : take_toml(lines, at), first + 1, {}};
        for (std::size_t own = first; own <= at; ++own) setting.text += lines[own] + "\n";
        settings.push_back(std::move(setting));
    }
    return settings;
}

}  // namespace lnet::cli
