#include "paths/tiling.hpp"

#include <numeric>

namespace lnet {
namespace {

/// A place on an edge whose nearest seed is known.
struct LabelledOffset {
    double offset;
    double distance;
    std::uint32_t tile;
};

void share_out(EdgeId edge, const LabelledOffset& left, const LabelledOffset& right,
               double tolerance, std::vector<Tiling::Piece>& pieces) {
    const double gap = right.offset - left.offset;
    const double share = share_of_gap(left.distance, right.distance, gap, tolerance);
    if (share > 0.0) pieces.push_back({{edge, true, left.offset, left.distance, share}, left.tile});
    if (share < gap) {
        pieces.push_back({{edge, false, right.offset, right.distance, gap - share}, right.tile});
    }
}

}  // namespace

Tiling::Tiling(const Network& network, std::span<const Location> seeds)
    : network_(&network),
      seed_count_(static_cast<std::uint32_t>(seeds.size())),
      size_(seeds.size()),
      nearest_(nearest_source(network, seeds)) {
    std::vector<std::uint32_t> order(seeds.size());
    std::iota(order.begin(), order.end(), 0U);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return seeds[a] < seeds[b]; });
    const double tolerance = network.tolerance();
    pieces_.reserve(network.edge_count() * 3 / 2 + 2 * seeds.size());
    auto next = order.begin();
    for (EdgeId id = 0; id < network.edge_count(); ++id) {
        const Edge& edge = network.edge(id);
        LabelledOffset left{0.0, nearest_.distance[edge.from], nearest_.source[edge.from]};
        for (; next != order.end() && seeds[*next].edge == id; ++next) {
            const LabelledOffset seed{seeds[*next].offset, 0.0, *next};
            const bool repeats = left.distance + seed.offset - left.offset <= tolerance;
            if (repeats || network.vertex_at(seeds[*next]) != no_id) continue;
            share_out(id, left, seed, tolerance, pieces_);
            left = seed;
        }
        if (left.tile == no_id) {
            pieces_.push_back({{id, true, 0.0, infinity, edge.length}, seed_count_});
            size_ = seeds.size() + 1;
        } else {
            share_out(id, left, {edge.length, nearest_.distance[edge.to], nearest_.source[edge.to]},
                      tolerance, pieces_);
        }
        first_piece_.push_back(static_cast<std::uint32_t>(pieces_.size()));
    }
}

std::uint32_t Tiling::tile_of(Location location) const {
    if (const VertexId vertex = network_->vertex_at(location); vertex != no_id) {
        return std::min(nearest_.source[vertex], seed_count_);
    }
    const std::span<const Piece> rest = pieces_from(location);
    const bool on_border =
        rest.size() > 1 && rest[0].ray.stretch().end <= location.offset + network_->tolerance();
    return on_border ? std::min(rest[0].tile, rest[1].tile) : rest[0].tile;
}

std::span<const Tiling::Piece> Tiling::pieces_from(Location location) const {
    const double start = location.offset - network_->tolerance();
    const Piece* const end = pieces_.data() + first_piece_[location.edge + 1];
    return {
        std::partition_point(pieces_.data() + first_piece_[location.edge], end - 1,
                             [&](const Piece& piece) { return piece.ray.stretch().end < start; }),
        end};
}

std::vector<double> Tiling::lengths(const Surface* surface) const {
    std::vector<double> lengths(size_, 0.0);
    for (const Piece& piece : pieces_) {
        lengths[piece.tile] +=
            surface == nullptr ? piece.ray.length : surface->integral(piece.ray.stretch());
    }
    return lengths;
}

std::vector<double> Tiling::counts(std::span<const Location> events) const {
    std::vector<double> counts(size_, 0.0);
    for (const Location event : events) ++counts[tile_of(event)];
    return counts;
}

}  // namespace lnet
