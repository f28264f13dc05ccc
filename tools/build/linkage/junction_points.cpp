#include "linkage/junction_points.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "base/text.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

/// A point lies amid the junctions that are under this many times as far as the nearest.
constexpr double about_as_near = 1.5;
/// Junctions joined by a road shorter than this share of the reach are one crossing.
constexpr double short_road = 2.0 / 3.0;

/// The nearest junction within reach, or no_id.
VertexId nearest_junction(const LinkRoads& roads, Point point) {
    std::vector<SegmentId> segments;
    roads.index.find(Box{point, point}.widened(roads.reach), segments);
    std::tuple best{roads.reach, Point{infinity, infinity}, no_id};
    for (const SegmentId segment : segments) {
        const Edge& edge = roads.network.edge(segment.line);
        for (const VertexId vertex : {edge.from, edge.to}) {
            const Point place = roads.network.vertices()[vertex];
            if (roads.network.is_junction(vertex))
                best = std::min(best, std::tuple{distance(point, place), place, vertex});
        }
    }
    return std::get<VertexId>(best);
}

/// An arc, prolonged through the vertices that are only joints, up to a length.
Arc prolonged(const Network& network, Arc arc, double limit) {
    while (network.degree(arc.head) == 2 && arc.length <= limit) {
        const std::span<const Arc> ways = network.arcs(arc.head);
        const Arc& next = ways[ways[0].id == (arc.id ^ 1U) ? 1 : 0];
        arc = {next.head, next.id, arc.length + next.length};
    }
    return arc;
}

/// Dual carriageways and slip roads make several vertices of one crossing.
std::vector<VertexId> crossing_around(const LinkRoads& roads, Point point, VertexId nearest) {
    const Network& network = roads.network;
    const double least = distance(point, network.vertices()[nearest]);
    std::vector<VertexId> crossing{nearest};
    for (std::size_t at = 0; at < crossing.size(); ++at) {
        for (const Arc& first : network.arcs(crossing[at])) {
            const Arc road = prolonged(network, first, 2.0 * roads.reach);
            const double away = distance(point, network.vertices()[road.head]);
            const double longest = (away <= about_as_near * least ? 2.0 : short_road) * roads.reach;
            if (network.is_junction(road.head) && away <= roads.reach && road.length <= longest &&
                std::find(crossing.begin(), crossing.end(), road.head) == crossing.end()) {
                crossing.push_back(road.head);
            }
        }
    }
    return crossing;
}

}  // namespace

void keep_osm_points_named(const std::string& name, LinkedLayer& linked) {
    const Table& cells = linked.layer.sheet.cells;
    for (const auto& [key, column] : cells.entries()) {
        if (is_one_of(key, {"osm_id", "name", "ref", "highway"})) continue;
        std::size_t row = 0;
        while (row < column.size() && !column.is_null(row)) ++row;
        if (row == column.size()) return;
    }
    const Column& tags = cells["highway"];
    std::set<std::string> kinds;
    for (std::size_t row = 0; row < tags.size(); ++row) kinds.emplace(tags.text(row));
    if (kinds.size() < 2) return;
    kinds.erase("");
    const std::string lower = to_lower(name);
    const auto kind = std::find_if(kinds.begin(), kinds.end(), [&](const std::string& tag) {
        return lower == tag || lower == tag + "s" ||
               (tag == "traffic_signals" && contains(lower, "signal"));
    });
    if (kind == kinds.end())
        throw DataError(
            "its points are of several kinds, and {} is none of them; name the covariate "
            "after one of their highway tags: {}",
            in_quotes(name), list_names({kinds.begin(), kinds.end()}));
    for (std::size_t row = 0; row < tags.size(); ++row) {
        if (tags.text(row) != *kind) linked.miss(row, Miss::other_kind);
    }
}

std::vector<double> mark_junctions(const LinkRoads& roads, LinkedLayer& linked,
                                   std::span<const Point> points) {
    std::vector<double> marks(roads.network.vertex_count(), 0.0);
    for (const std::size_t row : linked.rows_with(Miss::none)) {
        const VertexId nearest = nearest_junction(roads, points[row]);
        if (nearest == no_id) {
            linked.miss(row, Miss::no_junction);
            continue;
        }
        for (const VertexId junction : crossing_around(roads, points[row], nearest))
            marks[junction] = 1.0;
    }
    return marks;
}

}  // namespace lnet
