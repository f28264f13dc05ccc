#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "paths/bounded_search.hpp"

namespace lnet {

/// Many places, filed by edge and offset, at which something is to be added up.
class Probes {
public:
    struct Probe {
        double offset;
        std::uint32_t id;  ///< its position among the places given
    };

    Probes(const Network& network, std::span<const Location> places)
        : by_edge_(network.edge_count(), [&](const auto& add) {
              for (std::uint32_t id = 0; id < places.size(); ++id)
                  add(places[id].edge, Probe{places[id].offset, id});
          }) {
        for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
            const std::span<Probe> own = by_edge_[edge];
            std::sort(own.begin(), own.end(),
                      [](const Probe& a, const Probe& b) { return a.offset < b.offset; });
        }
    }

    [[nodiscard]] std::span<const Probe> on(EdgeId edge) const { return by_edge_[edge]; }
    /// Those from `start` to `end`, both included.
    [[nodiscard]] std::span<const Probe> on(EdgeId edge, double start, double end) const {
        const std::span<const Probe> all = by_edge_[edge];
        const auto first = std::partition_point(all.begin(), all.end(),
                                                [&](const Probe& p) { return p.offset < start; });
        return {first, std::partition_point(first, all.end(),
                                            [&](const Probe& p) { return p.offset <= end; })};
    }

    /// Calls visit(id, distance) once for each place within a finished search.
    template <typename Visit>
    void for_each_within(const BoundedSearch& search, const Visit& visit) const {
        const Network& network = search.network();
        const double limit = search.limit();
        const Location source = search.source();
        const Edge& own = network.edge(source.edge);
        const bool wraps = std::max(search.distance(own.from), search.distance(own.to)) < infinity;
        for (const Probe& probe :
             wraps ? on(source.edge)
                   : on(source.edge, source.offset - limit, source.offset + limit)) {
            const double distance = std::min(
                {std::abs(probe.offset - source.offset), search.distance(own.from) + probe.offset,
                 search.distance(own.to) + (own.length - probe.offset)});
            if (distance <= limit) visit(probe.id, distance);
        }
        for (const VertexId vertex : search.reached()) {
            for (const Arc& arc : network.arcs(vertex)) {
                if (arc.edge() == source.edge) continue;
                const double here = search.distance(vertex);
                const double there = search.distance(arc.head);
                const std::span<const Probe> probes = by_edge_[arc.edge()];
                if (arc.is_forward()) {
                    for (const Probe& probe : probes) {
                        const double distance =
                            std::min(here + probe.offset, there + (arc.length - probe.offset));
                        if (distance <= limit)
                            visit(probe.id, distance);
                        else if (there == infinity)
                            break;
                    }
                } else if (there == infinity) {
                    for (auto probe = probes.rbegin();
                         probe != probes.rend() && here + (arc.length - probe->offset) <= limit;
                         ++probe) {
                        visit(probe->id, here + (arc.length - probe->offset));
                    }
                }
            }
        }
    }

private:
    Groups<Probe> by_edge_;
};

}  // namespace lnet
