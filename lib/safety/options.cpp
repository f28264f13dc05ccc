#include "safety/options.hpp"

#include <algorithm>

#include "base/calendar.hpp"
#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"

namespace lnet::safety {
namespace {

Moment parse_date(const std::string& flag, const std::string& text) {
    if (const std::optional<Moment> date = parse_moment(text)) return *date;
    throw UsageError("{}: {} is not YYYY-MM-DD or YYYY-MM", flag, in_quotes(text));
}

}  // namespace

BySeverity parse_by_severity(const std::string& flag, const std::string& text, BySeverity values) {
    for (const std::string& item : split(text, ',')) {
        const std::vector<std::string> sides = split(item, '=');
        const auto* const name =
            std::find(severity_names.begin(), severity_names.end(), to_lower(trim(sides.front())));
        const double value = parse_number(trim(sides.back())).value_or(missing);
        if (sides.size() != 2 || name == severity_names.end() || !(value >= 0.0 && value <= 1e100))
            throw UsageError(
                "{}: {} is not fatal, serious, slight or damage, then =, then a number of zero or "
                "more with no separators",
                flag, in_quotes(item));
        values.at(static_cast<std::size_t>(name - severity_names.begin())) = value;
    }
    return values;
}

int parse_first_day(const std::string& flag, const std::string& text) {
    return parse_date(flag, text).day;
}

int parse_last_day(const std::string& flag, const std::string& text) {
    return parse_date(flag, text).last_day();
}

}  // namespace lnet::safety
