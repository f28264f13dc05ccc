#include "paths/search_cache.hpp"

#include <cstring>

#include "base/parallel.hpp"
#include "base/vector_clones.hpp"

namespace lnet {
namespace {

constexpr double least_searches = 8.0;
constexpr std::int64_t high_half = std::int64_t{1} << 32;

std::size_t cell_of(double position, std::size_t bins) {
    return static_cast<std::size_t>(std::clamp(static_cast<std::int64_t>(position), std::int64_t{0},
                                               static_cast<std::int64_t>(bins) - 2));
}

/// Prefetches one of many equal parts of some memory, to overlap the latency with other work.
[[gnu::always_inline]] inline void fetch(std::span<const std::byte> memory, std::size_t part,
                                         std::size_t bytes) {
    if ((part + 1) * bytes > memory.size()) return;
    for (std::size_t at = 0; at < bytes; at += 64)
        __builtin_prefetch(&memory[part * bytes + at], 0, 2);
}

/// A step's distance from the source differs from its distance from the piece's middle by at most
/// the source's own distance from there. So each query examines only a window of that width.
LNET_VECTOR_CLONES void count_each(std::span<const StoredSearch::Block> blocks,
                                   std::span<const StoredSearch::DistanceBin> bins, double per_unit,
                                   double middle, std::pair<double, double> to_ends,
                                   double tolerance, std::span<double> distances,
                                   const StoredSearch::Reading& ahead) {
    const auto [to_from, to_to] = to_ends;
    const double slack = std::abs(to_from - middle) + 2.0 * tolerance;
    // The windows are found in a first pass, so that no loop bound waits for memory.
    thread_local std::vector<std::pair<StoredSearch::DistanceBin, std::uint32_t>> kept;
    kept.resize(std::max(kept.size(), distances.size()));
    const std::span windows(kept);
    for (std::size_t next = 0; next < distances.size(); ++next) {
        windows[next] = {
            bins[cell_of((distances[next] - slack) * per_unit, bins.size())],
            bins[cell_of((distances[next] + slack) * per_unit, bins.size()) + 1].block + 1};
    }
    for (std::size_t next = 0; next < distances.size(); ++next) {
        fetch(ahead[0], next, 128);
        fetch(ahead[1], next, 128);
        fetch(ahead[2], next, 64);
        double& distance = distances[next];
        const auto [first, end] = windows[next];
        const double low = distance - tolerance, high = distance + tolerance;
        FourWhole passed{}, reached{};
        for (std::size_t at = first.block; at < end; ++at) {
            Four one, other, fixed;
            FourWhole changes;
            std::memcpy(&one, &blocks[at].via_from, sizeof one);
            std::memcpy(&other, &blocks[at].via_to, sizeof other);
            std::memcpy(&fixed, &blocks[at].fixed, sizeof fixed);
            std::memcpy(&changes, &blocks[at].changes, sizeof changes);
            one += to_from;
            other += to_to;
            one = one < other ? one : other;
            one = one < fixed ? one : fixed;
            passed += (one < low) & changes;
            reached += (one <= high) & changes;
        }
        const auto low_half =
            static_cast<std::int32_t>(passed[0] + passed[1] + passed[2] + passed[3]);
        const auto at = static_cast<std::int32_t>(
            (reached[0] + reached[1] + reached[2] + reached[3] + high_half / 2) >> 32);
        distance = std::max(1, first.before + low_half + at);
    }
}

}  // namespace

StoredSearch::StoredSearch(const EdgeSurvey& survey, std::size_t pieces) {
    survey.for_each_vertex([&](VertexId vertex) {
        vertices_.push_back({survey.from().distance(vertex), survey.to().distance(vertex), vertex});
    });
    if (const std::size_t all = survey.from().network().vertex_count();
        2 * vertices_.size() > all) {
        vertices_.clear();
        for (VertexId vertex = 0; vertex < all; ++vertex)
            vertices_.push_back(
                {survey.from().distance(vertex), survey.to().distance(vertex), vertex});
    }
    vertices_.shrink_to_fit();
    survey.list_steps(steps_);
    std::erase_if(steps_, [&](const NearbyStep& step) {
        return step.distance(0.0, 0.0) > survey.from().limit();
    });
    steps_.shrink_to_fit();
    pieces_.reserve(pieces);
    for (std::size_t piece = 0; piece < pieces; ++piece)
        pieces_.emplace_back(steps_, survey.length() * (as_double(piece) + 0.5) / as_double(pieces),
                             survey.length());
}

StoredSearch::StepTable::StepTable(std::span<const NearbyStep> steps, double its_middle,
                                   double length)
    : middle(its_middle), blocks((steps.size() + 3) / 4) {  // the spare steps change nothing
    std::vector<std::pair<double, std::uint32_t>> order;
    for (std::uint32_t at = 0; at < steps.size(); ++at)
        order.emplace_back(steps[at].distance(middle, length - middle), at);
    std::sort(order.begin(), order.end());
    const std::size_t cell_count = 2 * blocks.size() + 1;
    cells_per_unit = as_double(cell_count - 1) / std::max(order.back().first, 1e-6 * length);
    bins.reserve(cell_count);
    int count = 2;
    DistanceBin cell{0, count};
    for (std::uint32_t at = 0; at < order.size(); ++at) {
        if (at % 4 == 0) cell = {at / 4, count};
        bins.resize(cell_of(order[at].first * cells_per_unit, cell_count) + 1, cell);
        const NearbyStep& step = steps[order[at].second];
        Block& block = blocks[at / 4];
        block.via_from[at % 4] = step.via_from;
        block.via_to[at % 4] = step.via_to;
        block.fixed[at % 4] = step.fixed;
        block.changes[at % 4] = step.at * high_half + step.after - step.at;
        count += step.after;
    }
    bins.resize(cell_count, cell);
}

const StoredSearch::StepTable& StoredSearch::piece_at(double offset) const {
    const auto piece = static_cast<std::size_t>(offset / (2.0 * pieces_[0].middle));
    return pieces_[std::min(piece, pieces_.size() - 1)];
}

void StoredSearch::count_perimeters(const BoundedSearch& search, std::span<double> distances,
                                    const Reading& next) const {
    const std::pair to_ends = search.network().to_ends(search.source());
    const StepTable& piece = piece_at(to_ends.first);
    if (next[0].empty() &&
        2 * distances.size() > piece.blocks.size()) {  // nearly all will be wanted, in no order
        for (std::size_t at = 0; at < piece.bins.size(); at += 8)
            __builtin_prefetch(&piece.bins[at]);
        for (const Block& block : piece.blocks) {
            __builtin_prefetch(&block.via_from, 0, 2);
            __builtin_prefetch(&block.fixed, 0, 2);
        }
    }
    count_each(piece.blocks, piece.bins, piece.cells_per_unit, piece.middle, to_ends,
               search.tolerance(), distances, next);
}

StoredSearch::Reading StoredSearch::reading_from(double offset) const {
    const StepTable& piece = piece_at(offset);
    return {std::as_bytes(std::span(piece.blocks)), std::as_bytes(vertices()),
            std::as_bytes(std::span(piece.bins))};
}

bool StoredSearch::is_quicker(const BoundedSearch& search, std::size_t distances) const {
    const double steps = as_double(steps_.size());
    if (as_double(distances) > steps / 2.0) return false;
    const double offset = search.network().to_ends(search.source()).first;
    const StepTable& piece = piece_at(offset);
    const double share_seen =
        2.0 * std::abs(offset - piece.middle) * piece.cells_per_unit / as_double(piece.bins.size());
    return as_double(distances) * (8.0 + 0.3 * steps * std::min(1.0, share_seen)) < 5.0 * steps;
}

std::size_t StoredSearch::bytes() const {
    const StepTable& piece = pieces_[0];
    return sizeof *this + vertices_.size() * sizeof(NearbyVertex) +
           steps_.size() * sizeof(NearbyStep) +
           pieces_.size() * (sizeof piece + piece.blocks.size() * sizeof(Block) +
                             piece.bins.size() * sizeof(DistanceBin));
}

SearchCache::SearchCache(const Network& network, double radius, std::span<const double> searches,
                         double budget)
    : radius_(radius), edges_(network.edge_count()) {
    std::vector<EdgeId> wanted;
    for (EdgeId edge = 0; edge < searches.size(); ++edge) {
        // Searches from a long edge mostly reach little, and so are cheap.
        const double useful = std::min(1.0, radius / network.edge(edge).length / 2.0);
        if (useful * searches[edge] >= least_searches) wanted.push_back(edge);
    }
    std::stable_sort(wanted.begin(), wanted.end(),
                     [&](EdgeId a, EdgeId b) { return searches[a] > searches[b]; });
    // Works in batches, each sized to use half of the remaining memory, judging by the last.
    std::span<const EdgeId> left = wanted;
    for (std::size_t size = 8; size > 0 && !left.empty();) {
        const std::span<const EdgeId> batch = left.first(std::min(size, left.size()));
        left = left.subspan(batch.size());
        parallel_for(
            batch.size(), [&] { return EdgeSurvey(network, radius); },
            [&](EdgeSurvey& survey, std::size_t at) {
                survey.run(batch[at]);
                const double pieces = std::min(
                    {24.0 * survey.length() / radius + 0.5, searches[batch[at]] / 50.0, 8.0});
                edges_[batch[at]] = std::make_unique<const StoredSearch>(
                    survey, static_cast<std::size_t>(std::max(1.0, pieces)));
            });
        double bytes = 0.0;
        for (const EdgeId edge : batch) bytes += as_double(edges_[edge]->bytes());
        budget -= bytes;
        size = static_cast<std::size_t>(std::clamp(budget / bytes / 2.0, 0.0, 2.0) *
                                        as_double(batch.size()));
    }
}

std::vector<double> searches_by_edge(const Network& network, double count,
                                     std::span<const Location> sample) {
    std::vector<double> searches(network.edge_count(), -1.0);
    for (const Location source : sample) ++searches[network.canonical(source).edge];
    double unexplained = count;
    for (double& own : searches) {
        own = own > 0.0 ? count * own / as_double(sample.size()) : 0.0;
        unexplained -= own;
    }
    for (EdgeId edge = 0; edge < searches.size(); ++edge)
        searches[edge] += unexplained * network.edge(edge).length / network.total_length();
    return searches;
}

}  // namespace lnet
