#include "paths/neighbour_sweep.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lnet {

NeighbourSweep::NeighbourSweep(const Network& network, const Sites& sites)
    : network_(&network),
      sites_(&sites),
      first_site_(network.edge_count() + 1, 0),
      distance_(network.vertex_count(), infinity),
      is_found_(sites.size(), false) {
    for (const Location site : sites.locations) ++first_site_[site.edge + 1];
    std::partial_sum(first_site_.begin(), first_site_.end(), first_site_.begin());
}

// The heap is written out so that choosing a child takes no branch, which halves its time.
inline void NeighbourSweep::push(QueuedGoal front) {
    std::size_t at = heap_.size();
    heap_.emplace_back();
    for (; at > 0 && heap_[(at - 1) / 2].distance > front.distance; at = (at - 1) / 2) {
        heap_[at] = heap_[(at - 1) / 2];
    }
    heap_[at] = front;
}

inline NeighbourSweep::QueuedGoal NeighbourSweep::pop() {
    const QueuedGoal nearest = heap_.front();
    const QueuedGoal last = heap_.back();
    const std::size_t size = heap_.size() - 1;
    std::size_t at = 0;
    for (std::size_t child = 1; child < size; child = 2 * at + 1) {
        child += static_cast<std::size_t>(heap_[child + 1].distance < heap_[child].distance);
        if (heap_[child].distance >= last.distance) break;
        heap_[at] = heap_[child];
        at = child;
    }
    heap_[at] = last;
    heap_.pop_back();
    return nearest;
}

inline void NeighbourSweep::offer(VertexId vertex, double distance) {
    if (distance >= distance_[vertex]) return;
    if (distance_[vertex] == infinity) reached_.push_back(vertex);
    distance_[vertex] = distance;
    push({distance, vertex, Goal::vertex});
}

inline void NeighbourSweep::aim(std::uint32_t site, Goal goal, Location from, double distance) {
    if (site < first_site_[from.edge] || site >= first_site_[from.edge + 1]) return;
    push({distance + std::abs(sites_->locations[site].offset - from.offset), site, goal});
}

void NeighbourSweep::settle(VertexId vertex) {
    const double here = distance_[vertex];
    for (const Arc& arc : network_->arcs(vertex)) {
        offer(arc.head, here + arc.length);
        const EdgeId edge = arc.edge();
        if (first_site_[edge] == first_site_[edge + 1]) continue;
        if (arc.is_forward()) {
            aim(first_site_[edge], Goal::site_ahead, {edge, 0.0}, here);
        } else {
            aim(first_site_[edge + 1] - 1, Goal::site_behind, {edge, arc.length}, here);
        }
    }
}

void NeighbourSweep::start(Location source) {
    for (const VertexId vertex : reached_) distance_[vertex] = infinity;
    for (const Neighbour& neighbour : found_) is_found_[neighbour.site] = false;
    reached_.clear();
    found_.clear();
    heap_.clear();
    source_ = source;
    source_vertex_ = network_->vertex_at(source);
    if (source_vertex_ != no_id) return offer(source_vertex_, 0.0);

    const Edge& edge = network_->edge(source.edge);
    offer(edge.from, source.offset);
    offer(edge.to, edge.length - source.offset);
    const Location* const all = sites_->locations.data();
    const auto next =
        static_cast<std::uint32_t>(std::lower_bound(all + first_site_[source.edge],
                                                    all + first_site_[source.edge + 1], source) -
                                   all);
    aim(next, Goal::site_ahead, source, 0.0);
    aim(next - 1, Goal::site_behind, source, 0.0);
}

std::span<const Neighbour> NeighbourSweep::run(Location source, std::size_t wanted,
                                               std::span<const std::uint32_t> weights) {
    if (weights.empty()) weights = sites_->events;
    start(source);
    std::size_t met = 0;
    double limit = infinity;
    while (!heap_.empty() && heap_.front().distance <= limit) {
        const QueuedGoal front = pop();
        if (front.goal == Goal::vertex) {
            if (front.distance == distance_[front.id]) settle(front.id);
            continue;
        }
        // Whatever lies beyond a site that is found has been reached from the other side.
        if (is_found_[front.id]) continue;
        is_found_[front.id] = true;
        found_.push_back({front.distance, front.id});
        met += weights[front.id];
        if (met >= wanted && limit == infinity)
            limit = front.distance + network_->tolerance(front.distance);
        aim(front.goal == Goal::site_ahead ? front.id + 1 : front.id - 1, front.goal,
            sites_->locations[front.id], front.distance);
    }
    return found_;
}

}  // namespace lnet
