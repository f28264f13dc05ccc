#include "gis/osm.hpp"

#include <algorithm>
#include <cstdint>
#include <unordered_set>
#include <utility>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace lnet::gis {
namespace {

using OsmElement = OsmExtract::Element;
using OsmPosition = OsmExtract::Position;

constexpr double kilometres_per_mile = 1.609344;

std::string_view tag_of(const OsmElement& element, std::string_view key) {
    for (const auto& [name, value] : element.tags) {
        if (name == key) return trim(value);
    }
    return {};
}

bool is_area(const OsmElement& way) {
    if (way.nodes.empty() || way.nodes.front() != way.nodes.back()) return false;
    const std::string_view area = tag_of(way, "area");
    return area == "yes" || (area != "no" && !tag_of(way, "building").empty());
}

class NodeIndex {
public:
    explicit NodeIndex(std::vector<OsmPosition> positions) : positions_(std::move(positions)) {
        if (!std::is_sorted(positions_.begin(), positions_.end(), precedes))
            std::stable_sort(positions_.begin(), positions_.end(), precedes);
    }

    /// Each unbroken run of the element's nodes that the file has.
    [[nodiscard]] std::vector<std::vector<Point>> runs(const OsmElement& element) const {
        std::vector<std::vector<Point>> runs(1);
        for (const std::int64_t node : element.nodes) {
            const auto found = std::lower_bound(positions_.begin(), positions_.end(),
                                                OsmPosition{node, 0, 0}, precedes);
            if (found == positions_.end() || found->node != node) {
                runs.emplace_back();
            } else {
                runs.back().push_back({found->x / OsmExtract::steps_per_degree,
                                       found->y / OsmExtract::steps_per_degree});
            }
        }
        return runs;
    }

private:
    static bool precedes(const OsmPosition& a, const OsmPosition& b) { return a.node < b.node; }

    std::vector<OsmPosition> positions_;
};

/// A row for each run of nodes. `clipped` gets the roads that lack some.
Layer layer_of(const std::vector<OsmElement>& elements, const NodeIndex& index, Geometry geometry,
               const Row& keys, std::vector<std::int64_t>& clipped) {
    Layer layer;
    layer.format = "OSM";
    layer.is_osm = layer.has_geometry = true;
    layer.is_typed = true;
    layer.geometry = geometry;
    layer.crs = Crs::wgs84();
    Column ids(Column::Kind::text);
    std::vector<Column> columns(keys.size(), ids);
    std::unordered_set<std::int64_t> seen;
    for (const OsmElement& element : elements) {
        if (!seen.insert(element.id).second) continue;
        const std::vector<std::vector<Point>> runs = index.runs(element);
        if (runs.size() > 1 && !tag_of(element, "highway").empty()) clipped.push_back(element.id);
        for (const std::vector<Point>& run : runs) {
            if (run.size() < (geometry == Geometry::lines ? 2U : 1U)) continue;
            layer.parts.add_line(run);
            layer.feature_of_part.push_back(static_cast<std::uint32_t>(ids.size()));
            ids.push_text(std::to_string(element.id));
            layer.sheet.lines.push_back(static_cast<std::uint32_t>(ids.size()));
            for (std::size_t at = 0; at < keys.size(); ++at) {
                const std::string_view value = tag_of(element, keys[at]);
                value.empty() ? columns[at].push_null() : columns[at].push_text(value);
            }
        }
    }
    layer.sheet.cells.set("osm_id", std::move(ids));
    for (std::size_t at = 0; at < keys.size(); ++at)
        layer.sheet.cells.set(keys[at], std::move(columns[at]));
    return layer;
}

double tag_number(std::string_view text) {
    const bool in_miles = text.ends_with("mph");
    for (const std::string_view unit : {"mph", "km/h"}) {
        if (text.ends_with(unit)) text.remove_suffix(unit.size());
    }
    return parse_number(trim(text)).value_or(missing) * (in_miles ? kilometres_per_mile : 1.0);
}

void read_osm_numbers(Table& ways) {
    for (const std::string name : {"maxspeed", "lanes"}) {
        Column tags = ways[name];
        std::vector<double> numbers(tags.size());
        bool all_plain = true;
        for (std::size_t row = 0; row < numbers.size(); ++row) {
            numbers[row] = tag_number(tags.text(row));
            all_plain = all_plain && (tags.is_null(row) || parse_number(tags.text(row)));
        }
        ways.set(name, std::move(numbers));
        if (!all_plain) ways.set(name + "_tag", std::move(tags));
    }
}

}  // namespace

const Row& osm_way_columns() {
    static const Row keys{"name",   "highway", "ref",   "oneway",  "junction", "maxspeed", "lanes",
                          "bridge", "tunnel",  "layer", "surface", "lit",      "access"};
    return keys;
}

Layer osm_lines(OsmExtract extract, std::vector<std::string>& warnings) {
    if (extract.ways.empty())
        throw DataError("it holds no ways, only nodes; roads come first, then events");
    if (extract.positions.empty())
        throw DataError("its ways have no nodes; ask Overpass for them too, as with \"out geom\"");
    std::erase_if(extract.ways,
                  [](const OsmElement& way) { return way.tags.empty() || is_area(way); });
    std::vector<std::int64_t> clipped;
    Layer layer = layer_of(extract.ways, NodeIndex(std::move(extract.positions)), Geometry::lines,
                           osm_way_columns(), clipped);
    if (!clipped.empty()) {
        warnings.push_back(fmt::format(
            "the extract is clipped: nodes are missing from {} (the first is way {}), so those "
            "stretches are left out",
            count_of(clipped.size(), "way"), clipped.front()));
    }
    read_osm_numbers(layer.sheet.cells);
    return layer;
}

Layer osm_points(OsmExtract extract) {
    std::vector<OsmElement>& nodes = extract.tagged_nodes;
    if (nodes.empty() && extract.ways.empty()) {
        for (const OsmPosition& position : extract.positions)
            nodes.push_back({position.node, {position.node}, {}});
    }
    std::vector<std::int64_t> unplaced;
    Layer layer = layer_of(nodes, NodeIndex(std::move(extract.positions)), Geometry::points,
                           {"name", "highway", "ref", "crossing", "traffic_calming", "railway",
                            "barrier", "amenity", "shop", "public_transport"},
                           unplaced);
    if (layer.parts.size() == 0)
        throw DataError("it holds no points: none of its nodes has both tags and a position");
    return layer;
}

}  // namespace lnet::gis
