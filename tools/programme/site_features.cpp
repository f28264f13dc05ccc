// What the roads' columns and the accidents' records say that a site has.
#include "site_columns.hpp"

#include <algorithm>
#include <map>

#include "base/folding.hpp"
#include "base/known_words.hpp"
#include "base/miles.hpp"
#include "base/text.hpp"
#include "columns/covariates.hpp"
#include "columns/road_features.hpp"
#include "ingest/names.hpp"

namespace lnet::remedies {
namespace {

/// A number, or yes or no; missing for anything else.
double number_or_flag(const Column& column, std::size_t row) {
    if (column.is_numeric()) return column.numbers()[row];
    const std::string word = level_key(column.text(row));
    if (is_word_for("value:yes", word)) return 1.0;
    return is_word_for("value:no", word) ? 0.0 : parse_number(word).value_or(missing);
}

std::string heading_for(const std::string& meaning, const Table& table) {
    for (const std::string& heading : table.names()) {
        if (is_word_for(meaning, join(name_words(heading), "_"))) return heading;
    }
    return {};
}

/// For each event, 1 if a column's text has a word of the meaning, 0 if that is denied, and
/// `otherwise` if it has no such word.
std::vector<double> reports_in(const Column& column, const std::string& meaning, double otherwise) {
    std::map<std::string_view, double> known;
    std::vector<double> reports;
    for (std::size_t row = 0; row < column.size(); ++row) {
        const std::string_view text = column.text(row);
        const auto [entry, is_new] = known.try_emplace(text, missing);
        if (is_new && !text.empty() && !has_word(text, {"unknown", "other"}))
            entry->second = has_word_for(meaning, text) ? as_double(!has_word_for("site:not", text))
                                                        : otherwise;
        reports.push_back(entry->second);
    }
    return reports;
}

/// For each event, whether its record says that there were signals; empty if no column does.
std::vector<double> reported_signals(const Table& events) {
    for (const auto& [heading, column] : events.entries()) {
        std::vector<double> reports;
        if (is_word_for("site:signals", level_key(heading))) {
            for (std::size_t row = 0; row < column.size(); ++row)
                reports.push_back(number_or_flag(column, row));
        } else if (!column.is_numeric() && has_word_for("site:control", heading)) {
            reports = reports_in(column, "site:signals", 0.0);
        }
        if (std::ranges::count(reports, 1.0) > 0 &&
            std::ranges::none_of(reports, [](double report) { return report > 1.0; }))
            return reports;
    }
    return {};
}

}  // namespace

Column SiteColumns::given(const std::string& name) const {
    if (const auto heading = match_name(document_.table("vertices").names(), name);
        heading && !is_coordinate(*heading)) {
        // A signal at any junction of a complex is a signal at the whole.
        const Column& column = document_.table("vertices")[*heading];
        const auto strength = [&](VertexId vertex) {
            return std::pair(std::fmax(0.0, number_or_flag(column, vertex)),
                             !column.is_null(vertex));
        };
        std::vector<std::size_t> rows(units_.size(), no_row);
        for (std::uint32_t unit = 0; unit < units_.junction_count(); ++unit) {
            if (complex_of(unit) != no_id)
                rows[unit] = std::ranges::max(complexes_.junctions(complex_of(unit)), {}, strength);
        }
        return column.select(rows);
    }
    const std::string heading = match_name(document_.table("edges").names(), name).value_or(name);
    if (document_.has_column("edges", heading) || document_.has_column("lixels", heading) ||
        is_coordinate(heading) || is_road_feature(document_, heading))
        return covariate_at(document_, heading, places_);
    return Column(Column::Kind::text).select(std::vector(units_.size(), no_row));
}

std::vector<double> SiteColumns::given_as(const std::string& meaning) const {
    std::vector<double> values(units_.size(), missing);
    for (const char* table : {"vertices", "edges"}) {
        const std::string heading = heading_for("site:" + meaning, document_.table(table));
        if (heading.empty()) continue;
        const Column column = given(heading);
        for (std::size_t unit = 0; unit < values.size(); ++unit) {
            if (const double value = number_or_flag(column, unit); value >= 0.0)
                values[unit] = std::fmax(values[unit], value);
        }
    }
    return values;
}

std::vector<double> SiteColumns::agreed(const std::vector<double>& reports) const {
    constexpr double least_reports = 2.0, least_agreement = 2.0 / 3.0;
    const auto group_of = [&](std::uint32_t unit) {
        return complex_of(unit) != no_id ? complex_of(unit)
                                         : complexes_.size() + units_.place_of(unit).link;
    };
    std::vector<double> values(units_.size(), missing);
    if (reports.empty()) return values;
    std::vector<std::array<double, 2>> votes(complexes_.size() + units_.links().size());
    for (const std::uint32_t event : evidence_) {
        if (reports[event] >= 0.0)
            ++votes[group_of(units_.unit_of(study_.cell_of(event)))].at(reports[event] > 0.0 ? 1
                                                                                             : 0);
    }
    for (std::uint32_t unit = 0; unit < units_.size(); ++unit) {
        const auto [without, with] = votes[group_of(unit)];
        if (std::max(without, with) >= std::max(least_reports, least_agreement * (without + with)))
            values[unit] = as_double(with > without);
    }
    return values;
}

std::vector<double> SiteColumns::signals() const {
    for (const std::string& heading : document_.table("vertices").names()) {
        if (!has_word_for("site:signals", heading)) continue;
        const Column column = given(heading);
        std::vector<double> values(units_.size());
        for (std::size_t unit = 0; unit < values.size(); ++unit) {
            const double count = number_or_flag(column, unit);
            values[unit] = std::isnan(count) ? missing : as_double(count > 0.0);
        }
        return values;
    }
    return agreed(reported_signals(document_.table("events")));
}

std::vector<double> SiteColumns::lighting() const {
    std::vector<double> values = given_as("lit");
    for (const std::string& heading :
         document_.summary("build").member("vocabulary").texts("light")) {
        const Column* const column = document_.table("events").find(heading);
        if (column == nullptr || column->is_numeric()) continue;
        const std::vector<double> reported = agreed(reports_in(*column, "site:lamps", missing));
        for (std::size_t unit = 0; unit < values.size(); ++unit) {
            if (std::isnan(values[unit])) values[unit] = reported[unit];
        }
    }
    return values;
}

/// Limits in kilometres an hour seldom end in 5, and those in miles often do.
std::vector<double> SiteColumns::speed_limits() const {
    std::vector<double> limits = given_as("speed_limit");
    double known = 0.0, in_fives = 0.0;
    for (double& limit : limits) {
        if (limit == 0.0) limit = missing;
        known += as_double(limit > 0.0);
        in_fives += as_double(limit > 20.0 && std::fmod(limit, 10.0) == 5.0);
    }
    const std::string heading = heading_for("site:speed_limit", document_.table("edges"));
    if (has_word(heading, {"mph"}) ||
        (!has_word(heading, {"kmh", "maxspeed"}) && in_fives > known / 5.0)) {
        for (double& limit : limits) limit *= metres_per_mile / 1000.0;
    }
    return limits;
}

}  // namespace lnet::remedies
