#pragma once

#include <span>
#include <vector>

#include "network/sites.hpp"
#include "paths/site_index.hpp"

namespace lnet {

/// A search that spreads from a location until it has met enough events, however far that is.
/// The object is reused from search to search.
class NeighbourSweep {
public:
    /// The network and the sites must outlive the sweep.
    NeighbourSweep(const Network& network, const Sites& sites);

    /// The nearest sites, in order, until they hold `wanted` events (those at the source
    /// included), and any more that tie with the last. Fewer if the component runs out.
    /// `weights` says how many events a site counts for; by default, as many as it holds.
    std::span<const Neighbour> run(Location source, std::size_t wanted,
                                   std::span<const std::uint32_t> weights = {});

    // These describe the last search as BoundedSearch does, up to its last neighbour.
    [[nodiscard]] const Network& network() const { return *network_; }
    [[nodiscard]] Location source() const { return source_; }
    [[nodiscard]] VertexId source_vertex() const { return source_vertex_; }
    [[nodiscard]] std::span<const VertexId> reached() const { return reached_; }
    [[nodiscard]] double distance(VertexId vertex) const { return distance_[vertex]; }

private:
    enum class Goal : std::uint32_t { vertex, site_ahead, site_behind };
    struct QueuedGoal {
        double distance;
        std::uint32_t id;
        Goal goal;
    };

    void start(Location source);
    void push(QueuedGoal front);
    QueuedGoal pop();
    void offer(VertexId vertex, double distance);
    void settle(VertexId vertex);
    /// Queues a site, if it is on the edge, as reached from an offset `distance` from the source.
    void aim(std::uint32_t site, Goal goal, Location from, double distance);

    const Network* network_;
    const Sites* sites_;
    std::vector<std::uint32_t> first_site_;  // of each edge
    Location source_;
    VertexId source_vertex_ = no_id;
    std::vector<double> distance_;
    std::vector<VertexId> reached_;
    std::vector<bool> is_found_;
    std::vector<Neighbour> found_;
    std::vector<QueuedGoal> heap_;
};

}  // namespace lnet
