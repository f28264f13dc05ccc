#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "network/network.hpp"

namespace lnet {

/// The arcs that traffic may take.
struct OneWays {
    OneWays(const Network& network, std::vector<Direction> of_edges);

    std::vector<Direction> directions;
    Groups<Arc> arcs;
};

/// A vertex, with its distance from each end of some edge.
struct NearbyVertex {
    double via_from, via_to;
    VertexId vertex;
};

/// Shortest paths from one location to every vertex within a radius. The object is reused from
/// search to search, and each costs only as much as the part of the network that it reaches.
///
/// The queue is an array of distance buckets (Dial 1969). A bucket is rescanned until it is
/// empty, so edges shorter than a bucket cost a little time and no accuracy.
class BoundedSearch {
public:
    /// Vertices within the network's tolerance of the radius count as inside it.
    BoundedSearch(const Network& network, double radius, const OneWays* ways = nullptr);

    void run(Location source);
    /// With a smaller radius, from now on.
    void run(Location source, double radius) {
        limit_ = std::min(widest_, radius + tolerance_);
        run(source);
    }
    /// The same without searching, from all the vertices within the radius of either end of the
    /// source's edge. It leaves arrival() undefined.
    void recall(Location source, double radius, std::span<const NearbyVertex> nearby);

    [[nodiscard]] const Network& network() const { return *network_; }
    /// The radius with its tolerance.
    [[nodiscard]] double limit() const { return limit_; }
    [[nodiscard]] double tolerance() const { return tolerance_; }
    [[nodiscard]] Location source() const { return source_; }
    /// The vertex on which the source lies, or no_id.
    [[nodiscard]] VertexId source_vertex() const { return source_vertex_; }

    /// In no particular order.
    [[nodiscard]] std::span<const VertexId> reached() const { return reached_; }
    /// Infinite for a vertex that was not reached.
    [[nodiscard]] double distance(VertexId vertex) const { return distance_[vertex]; }
    /// The id of the last arc on the way to a reached vertex; no_id for the source.
    [[nodiscard]] std::uint32_t arrival(VertexId vertex) const { return arrival_[vertex]; }

private:
    struct Queued {
        double distance;
        VertexId vertex;
        std::uint32_t next;
    };

    void start(Location source);
    void offer(VertexId vertex, double distance, std::uint32_t arc);
    void drain(std::size_t bucket);

    const Network* network_;
    const OneWays* ways_;
    double tolerance_;
    double limit_;
    double widest_ = limit_;
    double buckets_per_unit_;
    Location source_;
    VertexId source_vertex_ = no_id;

    std::vector<double> distance_;
    std::vector<std::uint32_t> arrival_;
    std::vector<VertexId> reached_;
    std::vector<Queued> queued_;
    std::vector<std::uint32_t> bucket_heads_;
    std::vector<std::uint64_t> occupied_;  // a bit per bucket
    std::size_t waiting_ = 0;
};

}  // namespace lnet
