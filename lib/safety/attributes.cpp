#include "safety/attributes.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "columns/covariates.hpp"
#include "columns/estimated.hpp"
#include "columns/intensity.hpp"
#include "columns/marks.hpp"
#include "ingest/traffic.hpp"

namespace lnet::safety {
namespace {

using risk::Attribute;
using Scale = risk::Feature::Scale;

constexpr std::size_t max_classes = 40;

void add_classes(const std::string& flag, const std::string& name, const Column& column,
                 bool is_of_vertices, std::vector<Attribute>& attributes, const Warn& warn) {
    const Categories categories(column, name, warn);
    if (categories.names.size() > max_classes)
        throw DataError("{} {} has {} values, over the limit of {}", flag, in_quotes(name),
                        categories.names.size(), max_classes);
    // The commonest is what the others are compared with. Roads with no value make one more class.
    std::vector<std::size_t> sizes(categories.names.size() + 1, 0);
    for (const std::uint32_t level : categories.of_row)
        ++sizes[std::min<std::size_t>(level, sizes.size() - 1)];
    const auto commonest =
        static_cast<std::size_t>(std::max_element(sizes.begin(), sizes.end()) - sizes.begin());
    for (std::size_t level = 0; level < sizes.size(); ++level) {
        if (level == commonest || sizes[level] == 0) continue;
        Attribute& attribute = attributes.emplace_back(
            Attribute{name + " " + (level + 1 < sizes.size() ? categories.names[level] : "blank"),
                      {},
                      Scale::indicator,
                      false,
                      is_of_vertices});
        attribute.values.reserve(column.size());
        for (const std::uint32_t own : categories.of_row)
            attribute.values.push_back(std::min<std::size_t>(own, sizes.size() - 1) == level ? 1.0
                                                                                             : 0.0);
    }
}

Attribute as_number(const std::string& name, std::vector<double> values, bool is_of_vertices,
                    const Warn& warn) {
    if (blank_placeholders(values, names_traffic(name) ? Quantity::named : Quantity::other) > 0)
        warn(fmt::format(
            "--covariates: placeholders in {}, such as -1 or -9999, are taken as unknown",
            in_quotes(name)));
    std::vector<double> known = values;
    std::erase_if(known, [](double value) { return std::isnan(value); });
    if (known.empty()) throw DataError("--covariates: {} has no value anywhere", in_quotes(name));
    std::sort(known.begin(), known.end());
    if (std::max(-known.front(), known.back()) > 1e30)
        throw DataError("--covariates: {} holds a number beyond 1e30", in_quotes(name));
    const bool is_binary = std::all_of(known.begin(), known.end(),
                                       [](double value) { return value == 0.0 || value == 1.0; });
    const bool is_skewed =
        known.front() > 0.0 && known[known.size() * 99 / 100] > 20.0 * known[known.size() / 100];
    for (double& value : values) value = is_skewed ? std::log(value) : value;
    return {name, std::move(values),
            is_binary   ? Scale::indicator
            : is_skewed ? Scale::logarithm
                        : Scale::plain,
            false, is_of_vertices};
}

Attribute log_traffic(const Traffic& traffic, std::span<const Location> places) {
    Attribute attribute{traffic.name(), {}, Scale::logarithm, true};
    attribute.values.reserve(places.size());
    for (const Location place : places) attribute.values.push_back(std::log(traffic[place.edge]));
    return attribute;
}

/// Only the model sees the estimates: whatever shows traffic, or divides by it, has the counts.
void add_estimates(const std::vector<double>& filled, std::span<const Location> places,
                   Attribute& traffic) {
    for (std::size_t at = 0; at < places.size(); ++at) {
        const double estimate = filled[places[at].edge];
        if (std::isnan(traffic.values[at]) && estimate > 0.0)
            traffic.values[at] = std::log(estimate);
    }
}

}  // namespace

std::vector<Attribute> read_attributes(const Document& document, const Options& options,
                                       const Traffic& traffic, const Units& units,
                                       const Warn& warn) {
    std::vector<Attribute> attributes;
    if ((options.exposure + options.road_class + options.covariates).empty()) return attributes;
    const std::vector<Location> places = risk::sample_places(units);
    if (!options.exposure.empty()) attributes.push_back(log_traffic(traffic, places));
    if (!options.exposure.empty() && has_estimates(document, options.exposure))
        add_estimates(document.numbers("edges", FilledColumns(options.exposure).value), places,
                      attributes.back());
    if (!options.road_class.empty())
        add_classes("--class", options.road_class,
                    covariate_at(document, options.road_class, places), false, attributes, warn);
    if (options.covariates.empty()) return attributes;
    for (const std::string& given : split(options.covariates, ',')) {
        const std::string name(trim(given));
        const bool is_of_vertices = !is_coordinate(name) && document.has_column("vertices", name);
        const Column column = is_of_vertices ? document.table("vertices")[name]
                                             : covariate_at(document, name, places);
        if (!made_from_events(document, {name}).empty() ||
            (is_of_vertices && !document.owner_of("vertices", name).empty()))
            throw DataError(
                "--covariates: {} was made from these same events, so it would vouch for itself; "
                "the forecast already uses their pattern",
                in_quotes(name));
        if (column.is_numeric()) {
            attributes.push_back(as_number(name, column.numbers(), is_of_vertices, warn));
        } else {
            add_classes("--covariates", name, column, is_of_vertices, attributes, warn);
        }
    }
    return attributes;
}

}  // namespace lnet::safety
