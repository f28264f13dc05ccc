#include "paths/search_cache.hpp"

#include "base/parallel.hpp"

namespace lnet {
namespace {

constexpr double most_bytes = 64e6;
constexpr double least_searches_per_edge = 8.0;

}  // namespace

class SearchCache::Surveyor {
public:
    Surveyor(const Network& network, double radius)
        : network_(network), from_(network, radius), to_(network, radius) {}

    [[nodiscard]] OfEdge survey(EdgeId id) {
        const Edge& own = network_.edge(id);
        from_.run({id, 0.0});
        to_.run({id, own.length});
        OfEdge found;
        for (const VertexId vertex : from_.reached()) add_vertex(id, vertex, found);
        for (const VertexId vertex : to_.reached()) {
            if (from_.distance(vertex) == infinity) add_vertex(id, vertex, found);
        }
        // The source cuts its edge in two, and each half ends at its vertex or meets a detour.
        const double round_trip = (own.length + to_.distance(own.from)) / 2.0;
        found.steps.push_back({0.0, infinity, round_trip, -2, -1});
        found.steps.push_back({infinity, 0.0, round_trip, -2, -1});
        found.vertices.shrink_to_fit();
        found.steps.shrink_to_fit();
        return found;
    }

private:
    /// Whether the shortest path to an arc's head ends with that arc, wherever the source is.
    [[nodiscard]] bool always_arrives_by(std::uint32_t arc, VertexId head) const {
        const auto agrees = [&](const BoundedSearch& search) {
            return search.distance(head) == infinity || search.arrival(head) == arc;
        };
        return agrees(from_) && agrees(to_);
    }

    /// A vertex starts a front along each of its edges, and each edge ends two where they meet.
    /// On an edge by which the vertex is always reached they meet at the vertex, in one step.
    void add_vertex(EdgeId own, VertexId vertex, OfEdge& found) const {
        const double via_from = from_.distance(vertex);
        const double via_to = to_.distance(vertex);
        found.vertices.push_back({via_from, via_to, vertex});
        NearbyStep step{via_from, via_to, infinity, static_cast<int>(network_.degree(vertex)), 1};
        for (const Arc& arc : network_.arcs(vertex)) {
            if (arc.edge() == own) continue;
            if (always_arrives_by(arc.id ^ 1U, vertex)) {
                step.after -= 2;
                step.at -= 1;
            } else if (arc.is_forward() && !always_arrives_by(arc.id, arc.head)) {
                const double head_via_from = from_.distance(arc.head);
                const double head_via_to = to_.distance(arc.head);
                const double both_ways = network_.edge(own).length +
                                         std::min(via_from + head_via_to, via_to + head_via_from);
                found.steps.push_back({(via_from + arc.length + head_via_from) / 2.0,
                                       (via_to + arc.length + head_via_to) / 2.0,
                                       (both_ways + arc.length) / 2.0, -2, -1});
            }
        }
        if (step.after != 0 || step.at != 0) found.steps.push_back(step);
    }

    const Network& network_;
    BoundedSearch from_, to_;
};

SearchCache::SearchCache(const Network& network, double radius)
    : radius_(radius), edges_(network.edge_count()) {
    parallel_for(
        edges_.size(), [&] { return Surveyor(network, radius); },
        [&](Surveyor& surveyor, std::size_t edge) {
            edges_[edge] = surveyor.survey(static_cast<EdgeId>(edge));
        });
}

bool SearchCache::is_worthwhile(const Network& network, double radius, double searches) {
    if (searches < least_searches_per_edge * as_double(network.edge_count())) return false;
    Surveyor surveyor(network, radius);
    const auto stride = static_cast<EdgeId>(1 + network.edge_count() / 128);
    double bytes = 0.0;
    for (EdgeId edge = 0; edge < network.edge_count() && bytes <= most_bytes; edge += stride) {
        const OfEdge found = surveyor.survey(edge);
        bytes += stride * as_double(sizeof found + found.vertices.size() * sizeof(NearbyVertex) +
                                    found.steps.size() * sizeof(NearbyStep));
    }
    return bytes <= most_bytes;
}

}  // namespace lnet
