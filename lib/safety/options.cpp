#include "safety/options.hpp"

#include <fmt/format.h>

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

BySeverity parse_by_severity(const std::string& flag, const std::string& text,
                             const std::optional<BySeverity>& values) {
    BySeverity parsed = values.value_or(BySeverity{});
    if (!values) parsed.fill(missing);
    const double& slight = parsed[static_cast<std::size_t>(Severity::slight)];
    double& injury = parsed[static_cast<std::size_t>(Severity::injury)];
    if (injury == slight) injury = missing;
    for (const std::string& item : split(text, ',')) {
        const std::vector<std::string> sides = split(item, '=');
        const std::optional<Severity> severity = severity_named(to_lower(trim(sides.front())));
        const double value = parse_number(trim(sides.back())).value_or(missing);
        if (sides.size() != 2 || !severity || !(value >= 0.0 && value <= 1e100))
            throw UsageError(
                "{}: {} is not a severity ({}), then =, then a number of zero or more with no "
                "separators",
                flag, in_quotes(item), fmt::join(severity_names, ", "));
        parsed.at(static_cast<std::size_t>(*severity)) = value;
    }
    if (std::isnan(injury)) injury = slight;
    return parsed;
}

int parse_first_day(const std::string& flag, const std::string& text) {
    return parse_date(flag, text).day;
}

int parse_last_day(const std::string& flag, const std::string& text) {
    return parse_date(flag, text).last_day();
}

}  // namespace lnet::safety
