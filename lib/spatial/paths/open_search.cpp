#include "paths/open_search.hpp"

#include <cmath>

#include "base/numbers.hpp"

namespace lnet {
namespace {

constexpr auto is_farther = [](const auto& a, const auto& b) { return a.first > b.first; };

}  // namespace

OpenSearch::OpenSearch(const ChangingRoads& roads, const Network& network, double radius,
                       std::span<const Direction> directions)
    : roads_(roads),
      network_(network),
      directions_(directions),
      tolerance_(network.tolerance(radius)),
      date_(roads.period()),
      distance_(network.vertex_count(), infinity) {}

inline void OpenSearch::offer(VertexId vertex, double distance) {
    if (distance >= distance_[vertex] || distance > limit_) return;
    if (distance_[vertex] == infinity) reached_.push_back(vertex);
    distance_[vertex] = distance;
    heap_.emplace_back(distance, vertex);
    std::push_heap(heap_.begin(), heap_.end(), is_farther);
}

void OpenSearch::run(Location source, double radius) {
    for (const VertexId vertex : reached_) distance_[vertex] = infinity;
    reached_.clear();
    changing_.clear();
    limit_ = std::min(radius, 2.0 * network_.total_length()) + tolerance_;
    source_ = source;
    source_vertex_ = network_.vertex_at(source);
    own_edge_ = source_vertex_ == no_id ? source.edge : no_id;
    if (source_vertex_ != no_id) {
        offer(source_vertex_, 0.0);
    } else {
        const Edge& edge = network_.edge(source.edge);
        if (may_take(source.edge, false)) offer(edge.from, source.offset);
        if (may_take(source.edge, true)) offer(edge.to, edge.length - source.offset);
    }
    while (!heap_.empty()) {
        std::pop_heap(heap_.begin(), heap_.end(), is_farther);
        const auto [here, vertex] = heap_.back();
        heap_.pop_back();
        if (here != distance_[vertex]) continue;
        for (const Arc& arc : network_.arcs(vertex)) {
            if (roads_.changes(arc.edge())) changing_.push_back(arc.edge());
            if (may_take(arc.edge(), arc.is_forward())) offer(arc.head, here + arc.length);
        }
    }
}

bool OpenSearch::holds_for(Days date) const {
    return std::ranges::all_of(changing_, [&](EdgeId edge) {
        return roads_.is_open(edge, date) == roads_.is_open(edge, date_);
    });
}

double OpenSearch::distance_to(Location place) const {
    if (const VertexId vertex = network_.vertex_at(place); vertex != no_id)
        return distance_[vertex];
    const Edge& edge = network_.edge(place.edge);
    double least = infinity;
    if (may_take(place.edge, true)) least = distance_[edge.from] + place.offset;
    if (may_take(place.edge, false))
        least = std::min(least, distance_[edge.to] + (edge.length - place.offset));
    const double along = place.offset - source_.offset;
    if (place.edge == own_edge_ && (along == 0.0 || may_take(place.edge, along > 0.0)))
        least = std::min(least, std::abs(along));
    return least <= limit_ ? least : infinity;
}

}  // namespace lnet
