#include "assemble/road_features.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "base/text.hpp"
#include "conditions/sql_filter.hpp"
#include "ingest/directions.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

bool is_for_motor_traffic(std::string_view highway) {
    if (highway.ends_with("_link")) highway.remove_suffix(5);
    return is_one_of(highway,
                     {"motorway", "trunk", "primary", "secondary", "tertiary", "unclassified",
                      "residential", "living_street", "service", "road", "busway"});
}

/// Whether a condition has the name as a word of its own, and not within a quoted text.
bool names_column(const std::string& condition, std::string_view name) {
    const std::string lower = to_lower(condition);
    for (std::size_t at = 0; at < lower.size(); ++at) {
        const char first = lower[at];
        const bool is_quoted = first == '\'' || first == '"';
        const std::size_t start = at + (is_quoted ? 1 : 0);
        at = std::min(is_quoted
                          ? lower.find(first, start)
                          : lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_", start),
                      lower.size());
        if (first != '\'' && lower.substr(start, at - start) == name) return true;
        if (!is_quoted && at > start) --at;
    }
    return false;
}

std::vector<std::size_t> chosen_features(const gis::Layer& layer, const RoadRequest& request,
                                         NumberStyle style, const Warn& warn) {
    const Table& cells = layer.sheet.cells;
    const std::size_t count = layer.sheet.lines.size();
    const std::vector<bool> passes =
        request.where.empty() ? std::vector<bool>(count, true)
                              : rows_where(cells, count, request.where, style, "--roads-where",
                                           warn, {}, list_details(cells, layer.sheet.lists));
    const Column* const highway = layer.is_osm ? &cells["highway"] : nullptr;
    const bool names_classes = names_column(request.where, "highway");
    std::vector<std::size_t> chosen;
    for (std::size_t row = 0; row < count; ++row) {
        const bool is_road =
            highway == nullptr ||
            (names_classes ? !highway->is_null(row) : is_for_motor_traffic(highway->text(row)));
        if (passes[row] && is_road) chosen.push_back(row);
    }
    return chosen;
}

std::vector<Direction> directions_of(const Table& attributes, const RoadRequest& request,
                                     bool is_osm) {
    const Column& column = attributes[require_column(attributes, request.oneway, "--oneway")];
    std::vector<Direction> directions = read_directions(column, request.oneway_values);
    for (std::size_t row = 0; row < directions.size() && is_osm; ++row) {
        // OpenStreetMap leaves these two kinds of one-way road untagged.
        const bool implied = attributes["junction"].text(row) == "roundabout" ||
                             attributes["highway"].text(row) == "motorway";
        if (implied && column.is_null(row)) directions[row] = Direction::forward;
    }
    return directions;
}

/// Empty for the ground, however that is spelt.
std::string level_key(const Column& column, std::size_t row) {
    const std::string value = to_lower(trim(column.as_text(row)));
    const std::optional<double> number = parse_number(value);
    if (number) return *number == 0.0 ? "" : number_text(*number);
    return is_one_of(value, {"no", "false", "f", "n"}) ? "" : value;
}

/// Numbers the keys in their own order, not the file's, with 0 for the ground.
std::vector<std::uint32_t> numbered(const std::vector<std::string>& keys) {
    std::map<std::string_view, std::uint32_t> numbers{{"", 0}};
    for (const std::string& key : keys) numbers.try_emplace(key, 0);
    std::uint32_t next = 0;
    for (auto& entry : numbers) entry.second = next++;
    std::vector<std::uint32_t> levels;
    levels.reserve(keys.size());
    for (const std::string& key : keys) levels.push_back(numbers[key]);
    return levels;
}

void set_levels(std::vector<Origin>& origins, const Table& attributes, const std::string& columns) {
    std::vector<std::string> keys(attributes.rows());
    for (const std::string& wanted : split(columns, ',')) {
        const std::string name = require_column(attributes, wanted, "--level");
        const Column& column = attributes[name];
        for (std::size_t row = 0; row < keys.size(); ++row) {
            const std::string key = level_key(column, row);
            if (!key.empty()) keys[row] += fmt::format("{}={}\n", name, key);
        }
    }
    const std::vector<std::uint32_t> levels = numbered(keys);
    for (Origin& origin : origins) origin.level = levels[origin.feature];
}

void set_end_levels(std::vector<Origin>& origins, const Table& attributes,
                    const std::string& columns) {
    const std::size_t rows = attributes.rows();
    std::vector<std::string> keys;
    for (const std::string& wanted : split(columns, ',')) {
        const Column& column = attributes[require_column(attributes, wanted, "--end-levels")];
        for (std::size_t row = 0; row < rows; ++row) keys.push_back(level_key(column, row));
    }
    const std::vector<std::uint32_t> levels = numbered(keys);
    for (std::size_t line = 0; line < origins.size(); ++line) {
        Origin& origin = origins[line];
        origin.from_level = levels[origin.feature];
        origin.to_level = levels[rows + origin.feature];
        // The levels are those of the feature's ends, not of each of its parts.
        const std::uint32_t inner = origin.inner_level();
        if (line > 0 && origins[line - 1].feature == origin.feature) origin.from_level = inner;
        if (line + 1 < origins.size() && origins[line + 1].feature == origin.feature)
            origin.to_level = inner;
    }
}

Table typed(Table cells, NumberStyle style, const Warn& warn) {
    Table table;
    for (const Table::Entry& entry : cells.release())
        table.set(entry.name, infer_type(entry.name, entry.column, style, warn));
    return table;
}

}  // namespace

RoadFeatures select_roads(const gis::Layer& layer, const RoadRequest& request, Record& summary,
                          const Warn& warn) {
    const std::size_t count = layer.sheet.lines.size();
    const NumberStyle style{.usual = layer.is_typed ? DecimalMark::point
                                                    : evident_mark(layer.sheet.cells)};
    const std::vector<std::size_t> chosen = chosen_features(layer, request, style, warn);
    RoadFeatures features;
    features.attributes = layer.sheet.cells.select(chosen);
    features.is_directed = !request.oneway.empty();
    const std::vector<Direction> directions =
        features.is_directed ? directions_of(features.attributes, request, layer.is_osm)
                             : std::vector(chosen.size(), Direction::both);
    if (request.oneway == "build_direction") features.attributes.remove(request.oneway);
    features.numbers.reserve(chosen.size());
    for (const std::size_t row : chosen) features.numbers.push_back(layer.sheet.lines[row]);
    if (!layer.is_typed) features.attributes = typed(std::move(features.attributes), style, warn);

    std::vector<std::uint32_t> row_of(count, no_id);
    for (std::uint32_t row = 0; row < chosen.size(); ++row) row_of[chosen[row]] = row;
    std::vector<bool> has_line(chosen.size(), false);
    for (std::size_t part = 0; part < layer.parts.size(); ++part) {
        const std::uint32_t row = row_of[layer.feature_of_part[part]];
        if (row == no_id) continue;
        const std::span<const Point> line = layer.parts[part];
        if (!std::all_of(line.begin(), line.end(),
                         [](Point p) { return std::abs(p.x) < 1e15 && std::abs(p.y) < 1e15; })) {
            throw DataError(
                "feature {} has a coordinate that is not a number below 1e15; repair or remove it",
                layer.sheet.lines[chosen[row]]);
        }
        features.roads.lines.add_line(line);
        features.roads.origins.push_back({row, directions[row]});
        has_line[row] = true;
    }
    if (features.roads.origins.empty()) {
        if (chosen.empty() && count > 0 && !request.where.empty())
            throw DataError("--roads-where leaves none of its {}", count_of(count, "feature"));
        throw DataError("it holds no lines{}",
                        layer.other_geometry > 0
                            ? ", only points or polygons; roads come first, then events"
                            : "");
    }

    if (!request.level.empty())
        set_levels(features.roads.origins, features.attributes, request.level);
    if (!request.end_levels.empty())
        set_end_levels(features.roads.origins, features.attributes, request.end_levels);

    const auto without_line =
        static_cast<std::size_t>(std::count(has_line.begin(), has_line.end(), false));
    if (without_line > 0)
        warn("skipped " + count_of(without_line, "road feature") + " with no line geometry");
    summary.set("format", layer.format)
        .set("features", count)
        .set("filtered", count - chosen.size())
        .set("without_line", without_line);
    return features;
}

}  // namespace lnet
