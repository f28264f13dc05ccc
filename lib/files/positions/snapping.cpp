#include "positions/snapping.hpp"

#include <algorithm>
#include <tuple>

#include "paths/nearest_source.hpp"

namespace lnet {
namespace {

std::vector<double> map_scales(const Network& network, const Shapes& shapes) {
    std::vector<double> scales(network.edge_count());
    for (EdgeId edge = 0; edge < scales.size(); ++edge) {
        const double drawn = planar_length(shapes.lines()[edge]);
        scales[edge] = drawn > 0.0 ? drawn / network.edge(edge).length : 1.0;
    }
    return scales;
}

}  // namespace

Snapper::Snapper(const Network& network, const Shapes& shapes, double limit)
    : network_(network),
      shapes_(shapes),
      index_(shapes.lines()),
      scales_(map_scales(network, shapes)),
      limit_(limit + network.tolerance()),
      map_limit_(limit_ * *std::max_element(scales_.begin(), scales_.end())),
      reach_(bounding_box(shapes.lines().points()).widened(map_limit_)) {}

std::optional<Snap> Snapper::snap(Point point) const {
    const std::optional<Foot> foot = index_.nearest(point, map_limit_);
    return foot ? snap_to(*foot) : std::nullopt;
}

std::optional<Snap> Snapper::snap_among(Point point,
                                        const std::function<bool(EdgeId)>& is_wanted) const {
    std::vector<Foot> feet;
    // Most are found close by, where there is little to look through.
    for (const double share : {0.02, 0.2, 1.0}) {
        index_.feet_within(point, share * map_limit_, feet);
        std::erase_if(feet, [&](const Foot& foot) { return !is_wanted(foot.segment.line); });
        if (feet.empty()) continue;
        return snap_to(
            *std::min_element(feet.begin(), feet.end(), [](const Foot& a, const Foot& b) {
                return std::tie(a.distance, a.point, a.segment.point) <
                       std::tie(b.distance, b.point, b.segment.point);
            }));
    }
    return std::nullopt;
}

std::optional<Snap> Snapper::snap_to(const Foot& foot) const {
    const double distance = foot.distance / scales_[foot.segment.line];
    if (distance > limit_) return std::nullopt;
    return Snap{location_of(shapes_, foot), distance};
}

double Snapper::overshoot(Point point, Location snapped) const {
    const VertexId end = network_.vertex_at(snapped);
    if (end == no_id || network_.degree(end) != 1) return 0.0;
    // The direction is taken over 10 m, since a line's last segment may be a tiny hook.
    const Edge& edge = network_.edge(snapped.edge);
    const double back = std::min(10.0, edge.length);
    const Point tip = network_.vertices()[end];
    const Point behind =
        shapes_.point_at({snapped.edge, end == edge.from ? back : edge.length - back});
    const double along =
        (point.x - tip.x) * (tip.x - behind.x) + (point.y - tip.y) * (tip.y - behind.y);
    return along > 0.0 ? along / distance(tip, behind) / scales_[snapped.edge] : 0.0;
}

Location location_of(const Shapes& shapes, const Foot& foot) {
    const double start = shapes.offset_of(foot.segment.point);
    const double end = shapes.offset_of(foot.segment.point + 1);
    return {foot.segment.line,
            foot.share >= 1.0 ? end : std::min(end, start + foot.share * (end - start))};
}

std::size_t snap_to_junctions(const Network& network, std::span<Location> events, double radius) {
    if (radius <= 0.0 || events.empty()) return 0;
    std::vector<Location> junctions;
    for (const VertexId vertex : network.junctions())
        junctions.push_back(network.location_of(vertex));
    const NearestSource nearest = nearest_source(network, junctions, radius);

    std::size_t moved = 0;
    for (Location& event : events) {
        const Edge& edge = network.edge(event.edge);
        const double behind = nearest.distance[edge.from] + event.offset;
        const double ahead = nearest.distance[edge.to] + (edge.length - event.offset);
        if (std::min(behind, ahead) > radius || std::min(behind, ahead) == 0.0) continue;
        const VertexId end = behind <= ahead ? edge.from : edge.to;
        // The event keeps its own edge, and so its street, wherever that touches the junction.
        event = network.is_junction(end) ? Location{event.edge, behind <= ahead ? 0.0 : edge.length}
                                         : junctions[nearest.source[end]];
        ++moved;
    }
    return moved;
}

}  // namespace lnet
