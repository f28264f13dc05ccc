#include "ingest/lists.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

/// Takes one value off the front: quoted text, a number or a truth value.
std::optional<std::string> take_value(std::string_view& rest) {
    const char quote = rest.front();
    if (quote != '\'' && quote != '"') {
        const std::string word(trim(rest.substr(0, rest.find(','))));
        rest.remove_prefix(std::min(rest.find(','), rest.size()));
        if (parse_number(word) || is_one_of(to_lower(word), {"true", "false"})) return word;
        return std::nullopt;
    }
    std::string value;
    for (std::size_t at = 1; at < rest.size(); ++at) {
        if (rest[at] == quote) {
            rest.remove_prefix(at + 1);
            return value;
        }
        if (rest[at] == '\\' && at + 1 < rest.size() && contains("'\"\\/", rest.substr(at + 1, 1)))
            ++at;
        value += rest[at];
    }
    return std::nullopt;
}

}  // namespace

std::string unlisted(std::string_view text) {
    if (!text.starts_with('[') || !text.ends_with(']')) return std::string(text);
    std::vector<std::string> values;
    for (std::string_view rest = trim(text.substr(1, text.size() - 2)); !rest.empty();) {
        std::optional<std::string> value = take_value(rest);
        rest = trim(rest);
        if (!value || !(rest.empty() || rest.starts_with(','))) return std::string(text);
        values.push_back(std::move(*value));
        if (!rest.empty()) rest = trim(rest.substr(1));
    }
    return join(values, ";");
}

}  // namespace lnet
