#include "topology/shared_edges.hpp"

#include <algorithm>
#include <map>

#include "network/segment_index.hpp"

namespace lnet {

std::vector<SharedEdge> find_shared_edges(const Shapes& shapes, const Network& network,
                                          const RoadLines& duplicates, double width) {
    const Polylines& lines = duplicates.lines;
    if (lines.size() == 0) return {};
    std::vector<double> along(lines.points().size(), 0.0);
    for (std::size_t line = 0; line < lines.size(); ++line) {
        for (std::size_t at = lines.start(line) + 1; at < lines.start(line + 1); ++at)
            along[at] = along[at - 1] + distance(lines.points()[at - 1], lines.points()[at]);
    }
    const SegmentIndex index(lines);
    std::vector<Foot> feet;
    // Of each duplicate that passes the place, how far along its feature that is.
    const auto shares_at = [&](EdgeId edge, double share) {
        index.feet_within(shapes.point_at({edge, share * network.edge(edge).length}), width, feet);
        std::sort(feet.begin(), feet.end(),
                  [](const Foot& a, const Foot& b) { return a.distance < b.distance; });
        std::map<std::uint32_t, double> shares;
        for (const Foot& foot : feet) {
            const auto [line, point] = foot.segment;
            const double reached = std::lerp(along[point], along[point + 1], foot.share);
            shares.try_emplace(line, duplicates.origins[line].share_at(
                                         reached / along[lines.start(line + 1) - 1]));
        }
        return shares;
    };
    // An edge's ends touch other lines too, so it is tried at a third and two thirds of its length.
    std::vector<SharedEdge> shared;
    for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
        const std::map<std::uint32_t, double> first = shares_at(edge, 1.0 / 3.0);
        if (first.empty()) continue;
        for (const auto& [line, second] : shares_at(edge, 2.0 / 3.0)) {
            if (!first.contains(line)) continue;
            Origin origin = duplicates.origins[line];
            origin.start = 2.0 * first.at(line) - second;
            origin.end = 2.0 * second - first.at(line);
            shared.push_back({edge, origin});
        }
    }
    return shared;
}

}  // namespace lnet
