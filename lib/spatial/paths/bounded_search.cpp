#include "paths/bounded_search.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace lnet {
namespace {

constexpr std::size_t word_bits = 64;

double bucket_count(const Network& network, double limit) {
    return std::clamp(2.0 * limit / network.typical_edge_length(), 1.0, 65536.0);
}

}  // namespace

OneWays::OneWays(const Network& network, std::vector<Direction> of_edges)
    : directions(std::move(of_edges)), arcs(network.vertex_count(), [&](const auto& add) {
          for (VertexId vertex = 0; vertex < network.vertex_count(); ++vertex) {
              for (const Arc& arc : network.arcs(vertex)) {
                  if (allows(directions[arc.edge()], arc.is_forward())) add(vertex, arc);
              }
          }
      }) {}

BoundedSearch::BoundedSearch(const Network& network, double radius, const OneWays* ways)
    : network_(&network),
      ways_(ways),
      tolerance_(network.tolerance(radius)),
      limit_(std::min(radius, 2.0 * network.total_length()) + tolerance_),
      buckets_per_unit_(bucket_count(network, limit_) / limit_),
      distance_(network.vertex_count(), infinity),
      arrival_(network.vertex_count()),
      bucket_heads_(static_cast<std::size_t>(bucket_count(network, limit_)) + 2, no_id),
      occupied_(bucket_heads_.size() / word_bits + 1, 0) {}

inline void BoundedSearch::offer(VertexId vertex, double distance, std::uint32_t arc) {
    if (distance >= distance_[vertex] || distance > limit_) return;
    if (distance_[vertex] == infinity) reached_.push_back(vertex);
    distance_[vertex] = distance;
    arrival_[vertex] = arc;

    const auto bucket = static_cast<std::uint32_t>(distance * buckets_per_unit_);
    queued_.push_back({distance, vertex, bucket_heads_[bucket]});
    bucket_heads_[bucket] = static_cast<std::uint32_t>(queued_.size() - 1);
    occupied_[bucket / word_bits] |= std::uint64_t{1} << (bucket % word_bits);
    ++waiting_;
}

void BoundedSearch::drain(std::size_t bucket) {
    std::uint32_t next = std::exchange(bucket_heads_[bucket], no_id);
    while (next != no_id) {
        const Queued entry = queued_[next];
        next = entry.next;
        --waiting_;
        if (entry.distance != distance_[entry.vertex]) continue;
        for (const Arc& arc :
             ways_ == nullptr ? network_->arcs(entry.vertex) : ways_->arcs[entry.vertex]) {
            offer(arc.head, entry.distance + arc.length, arc.id);
        }
    }
}

void BoundedSearch::start(Location source) {
    for (const VertexId vertex : reached_) distance_[vertex] = infinity;
    source_ = source;
    source_vertex_ = network_->vertex_at(source);
}

void BoundedSearch::recall(Location source, double radius, std::span<const NearbyVertex> nearby) {
    start(source);
    const double limit = limit_ = std::min(widest_, radius + tolerance_);
    const auto [to_from, to_to] = network_->to_ends(source);
    reached_.resize(nearby.size());
    VertexId* out = reached_.data();
    for (const NearbyVertex& near : nearby) {
        const double distance = std::min(to_from + near.via_from, to_to + near.via_to);
        distance_[near.vertex] = distance <= limit ? distance : infinity;
        *out = near.vertex;
        out += distance <= limit ? 1 : 0;
    }
    reached_.resize(static_cast<std::size_t>(out - reached_.data()));
}

void BoundedSearch::run(Location source) {
    start(source);
    reached_.clear();
    queued_.clear();
    if (source_vertex_ != no_id) {
        offer(source_vertex_, 0.0, no_id);
    } else {
        const Edge& edge = network_->edge(source.edge);
        const Direction direction =
            ways_ == nullptr ? Direction::both : ways_->directions[source.edge];
        if (allows(direction, false)) offer(edge.from, source.offset, backward_arc(source.edge));
        if (allows(direction, true))
            offer(edge.to, edge.length - source.offset, forward_arc(source.edge));
    }

    for (std::size_t word = 0; waiting_ > 0; ++word) {
        while (occupied_[word] != 0) {
            const auto bit = static_cast<std::size_t>(std::countr_zero(occupied_[word]));
            occupied_[word] &= occupied_[word] - 1;
            drain(word * word_bits + bit);
        }
    }
}

}  // namespace lnet
