#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "paths/bounded_search.hpp"

namespace lnet {

/// The places at which a sum is evaluated, indexed by edge and offset.
class QueryPoints {
public:
    struct QueryPoint {
        double offset;
        std::uint32_t id;  ///< its position among the places given
    };

    QueryPoints(const Network& network, std::span<const Location> places)
        : by_edge_(network.edge_count(), [&](const auto& add) {
              for (std::uint32_t id = 0; id < places.size(); ++id)
                  add(places[id].edge, QueryPoint{places[id].offset, id});
          }) {
        for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
            const std::span<QueryPoint> own = by_edge_[edge];
            std::sort(own.begin(), own.end(),
                      [](const QueryPoint& a, const QueryPoint& b) { return a.offset < b.offset; });
        }
    }

    [[nodiscard]] std::span<const QueryPoint> on(EdgeId edge) const { return by_edge_[edge]; }
    /// Those from `start` to `end`, both included.
    [[nodiscard]] std::span<const QueryPoint> on(EdgeId edge, double start, double end) const {
        const std::span<const QueryPoint> all = by_edge_[edge];
        const auto first = std::partition_point(
            all.begin(), all.end(), [&](const QueryPoint& p) { return p.offset < start; });
        return {first, std::partition_point(first, all.end(),
                                            [&](const QueryPoint& p) { return p.offset <= end; })};
    }

    /// Calls visit(id, distance) once for each place within a finished search.
    template <typename Visit>
    void for_each_within(const BoundedSearch& search, const Visit& visit) const {
        const Network& network = search.network();
        const double limit = search.limit();
        const Location source = search.source();
        const Edge& own = network.edge(source.edge);
        const bool wraps = std::max(search.distance(own.from), search.distance(own.to)) < infinity;
        for (const QueryPoint& query :
             wraps ? on(source.edge)
                   : on(source.edge, source.offset - limit, source.offset + limit)) {
            const double distance = std::min(
                {std::abs(query.offset - source.offset), search.distance(own.from) + query.offset,
                 search.distance(own.to) + (own.length - query.offset)});
            if (distance <= limit) visit(query.id, distance);
        }
        for (const VertexId vertex : search.reached()) {
            for (const Arc& arc : network.arcs(vertex)) {
                if (arc.edge() == source.edge) continue;
                const double here = search.distance(vertex);
                const double there = search.distance(arc.head);
                const std::span<const QueryPoint> queries = by_edge_[arc.edge()];
                if (arc.is_forward()) {
                    for (const QueryPoint& query : queries) {
                        const double distance =
                            std::min(here + query.offset, there + (arc.length - query.offset));
                        if (distance <= limit)
                            visit(query.id, distance);
                        else if (there == infinity)
                            break;
                    }
                } else if (there == infinity) {
                    for (auto query = queries.rbegin();
                         query != queries.rend() && here + (arc.length - query->offset) <= limit;
                         ++query) {
                        visit(query->id, here + (arc.length - query->offset));
                    }
                }
            }
        }
    }

private:
    Groups<QueryPoint> by_edge_;
};

}  // namespace lnet
