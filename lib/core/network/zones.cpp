#include "network/zones.hpp"

#include "base/disjoint_sets.hpp"

namespace lnet {

void Zones::add(const Stretch& stretch, std::uint32_t to_zone, double tolerance) {
    if (!zone.empty() && zone.back() == to_zone && stretches.back().edge == stretch.edge &&
        stretch.start <= stretches.back().end + tolerance &&
        stretch.start >= stretches.back().start) {
        stretches.back().end = std::max(stretches.back().end, stretch.end);
        return;
    }
    stretches.push_back(stretch);
    zone.push_back(to_zone);
}

std::vector<std::uint32_t> connected_groups(const Network& network,
                                            std::span<const Stretch> stretches) {
    DisjointSets sets(stretches.size());
    std::vector<std::uint32_t> touching(network.vertex_count(), no_id);
    double covered = 0.0;
    for (std::uint32_t at = 0; at < stretches.size(); ++at) {
        const Stretch& stretch = stretches[at];
        const bool same_edge = at > 0 && stretches[at - 1].edge == stretch.edge;
        if (same_edge && stretch.start <= covered + network.tolerance()) sets.unite(at - 1, at);
        covered = same_edge ? std::max(covered, stretch.end) : stretch.end;
        for (const double offset : {stretch.start, stretch.end}) {
            const VertexId vertex = network.vertex_at({stretch.edge, offset});
            if (vertex == no_id) continue;
            if (touching[vertex] != no_id) sets.unite(touching[vertex], at);
            touching[vertex] = at;
        }
    }
    return sets.labels();
}

}  // namespace lnet
