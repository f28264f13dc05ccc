#include "topology/noding.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "network/segment_index.hpp"
#include "topology/chains.hpp"
#include "topology/levels.hpp"
#include "topology/merge_points.hpp"
#include "topology/overlaps.hpp"

namespace lnet {
namespace {

/// The same for a line and its reverse.
std::uint64_t fingerprint(std::span<const std::uint32_t> line) {
    std::uint64_t sum = 0;
    for (std::size_t i = 1; i < line.size(); ++i) {
        std::uint64_t mixed =
            (std::uint64_t{std::min(line[i - 1], line[i])} << 32U) | std::max(line[i - 1], line[i]);
        mixed *= 0x9E3779B97F4A7C15U;
        sum += mixed ^ (mixed >> 29U);
    }
    return sum;
}

Direction combined(Direction kept, Direction dropped, bool is_reversed) {
    auto bits = static_cast<unsigned>(dropped);
    if (is_reversed && dropped != Direction::both) bits ^= 3U;
    return static_cast<Direction>(static_cast<unsigned>(kept) | bits);
}

/// The decks of one bridge are not duplicates.
bool on_same_levels(const Origin& a, const Origin& b, bool is_reversed) {
    return a.level == b.level && a.from_level == (is_reversed ? b.to_level : b.from_level) &&
           a.to_level == (is_reversed ? b.from_level : b.to_level);
}

/// Keeps the first of each set of equal lines.
void drop_duplicates(Chains& lines, std::span<const Point> places, Repairs& repairs) {
    std::vector<std::pair<std::uint64_t, std::uint32_t>> order;
    order.reserve(lines.chains.size());
    for (std::uint32_t line = 0; line < lines.chains.size(); ++line) {
        order.emplace_back(fingerprint(lines.of(lines.chains[line])), line);
    }
    std::sort(order.begin(), order.end());

    for (std::size_t first = 0, at = 1; at < order.size(); ++at) {
        if (order[at].first != order[first].first) first = at;
        for (std::size_t earlier = first; earlier < at; ++earlier) {
            Chains::Chain& kept = lines.chains[order[earlier].second];
            Chains::Chain& later = lines.chains[order[at].second];
            const std::span<const std::uint32_t> a = lines.of(kept);
            const std::span<const std::uint32_t> b = lines.of(later);
            const bool same = std::equal(a.begin(), a.end(), b.begin(), b.end());
            if (!same && !std::equal(a.begin(), a.end(), b.rbegin(), b.rend())) continue;
            if (!on_same_levels(kept.origin, later.origin, !same)) continue;
            kept.origin.direction = combined(kept.origin.direction, later.origin.direction, !same);
            for (const std::uint32_t point : b) repairs.dropped.lines.add_point(places[point]);
            repairs.dropped.lines.end_line();
            repairs.dropped.origins.push_back(later.origin);
            later.end = later.start;
            break;
        }
    }
    repairs.duplicates += std::erase_if(
        lines.chains, [](const Chains::Chain& chain) { return chain.start == chain.end; });
}

/// A line's end that lies inside a segment.
struct Landing {
    std::uint32_t after;  ///< the segment's first point, in Chains::points
    double share;
    std::uint32_t point;
};

/// Returns whether lines come within `width` of each other in any other way, as overlapping ones
/// do.
bool find_landings(const Chains& lines, std::span<const Point> places, double tolerance,
                   double width, std::vector<Landing>& landings) {
    const Polylines drawn = lines.drawn_at(places);
    const SegmentIndex index(drawn);
    std::vector<bool> seen(places.size(), false);
    std::vector<Foot> feet;
    bool is_near_miss = false;
    const auto land = [&](std::uint32_t end) {
        if (seen[end]) return;
        seen[end] = true;
        index.feet_within(places[end], width, feet);
        for (const Foot& foot : feet) {
            is_near_miss = is_near_miss || foot.distance > tolerance;
            if (foot.distance > tolerance || foot.share <= 0.0 || foot.share >= 1.0) continue;
            const auto after =
                static_cast<std::uint32_t>(lines.chains[foot.segment.line].start +
                                           foot.segment.point - drawn.start(foot.segment.line));
            if (lines.points[after] != end && lines.points[after + 1] != end) {
                landings.push_back({after, foot.share, end});
            }
        }
    };
    for (const Chains::Chain& chain : lines.chains) {
        land(lines.of(chain).front());
        land(lines.of(chain).back());
    }
    return is_near_miss || (width > tolerance && bends_near_lines(drawn, index, width));
}

/// Puts each landed end into its segment, and returns how many there were.
std::size_t insert_landings(Chains& lines, std::vector<Landing> landings) {
    if (landings.empty()) return 0;
    const auto key = [](const Landing& landing) { return std::pair(landing.after, landing.point); };
    std::stable_sort(landings.begin(), landings.end(),
                     [&](const Landing& a, const Landing& b) { return key(a) < key(b); });
    landings.erase(
        std::unique(landings.begin(), landings.end(),
                    [&](const Landing& a, const Landing& b) { return key(a) == key(b); }),
        landings.end());
    std::stable_sort(landings.begin(), landings.end(), [](const Landing& a, const Landing& b) {
        return std::tie(a.after, a.share) < std::tie(b.after, b.share);
    });

    Chains result;
    std::vector<std::uint32_t> line;
    auto next = landings.begin();
    for (const Chains::Chain& chain : lines.chains) {
        line.clear();
        for (std::uint32_t at = chain.start; at < chain.end; ++at) {
            line.push_back(lines.points[at]);
            for (; next != landings.end() && next->after == at; ++next) line.push_back(next->point);
        }
        result.add(line, chain.origin);
    }
    lines = std::move(result);
    return landings.size();
}

void cut_at_shared_points(Chains& lines, std::span<const Point> places) {
    std::vector<std::uint32_t> visits(places.size(), 0);
    for (const Chains::Chain& chain : lines.chains) {
        for (const std::uint32_t point : lines.of(chain)) ++visits[point];
    }
    std::vector<Chains::Chain> pieces;
    pieces.reserve(lines.chains.size());
    for (const Chains::Chain& chain : lines.chains) {
        const std::size_t first_piece = pieces.size();
        std::uint32_t start = chain.start;
        double cut_at = 0.0;
        double reached = 0.0;
        for (std::uint32_t at = start + 1; at < chain.end; ++at) {
            reached += distance(places[lines.points[at - 1]], places[lines.points[at]]);
            if (at + 1 < chain.end && visits[lines.points[at]] < 2) continue;
            Origin origin = chain.origin;
            if (start != chain.start) origin.from_level = chain.origin.inner_level();
            if (at + 1 != chain.end) origin.to_level = chain.origin.inner_level();
            origin.start = std::exchange(cut_at, reached);
            origin.end = reached;
            pieces.push_back({start, at + 1, origin});
            start = at;
        }
        for (Chains::Chain& piece : std::span(pieces).subspan(first_piece)) {
            piece.origin.start = chain.origin.share_at(piece.origin.start / reached);
            piece.origin.end = chain.origin.share_at(piece.origin.end / reached);
        }
    }
    lines.chains = std::move(pieces);
}

NodedRoads as_edges(const Chains& lines, std::span<const Point> places) {
    NodedRoads noded;
    noded.roads.lines = lines.drawn_at(places);
    std::vector<VertexId> vertex_of(places.size(), no_id);
    const auto vertex = [&](std::uint32_t point) {
        if (vertex_of[point] == no_id) {
            vertex_of[point] = static_cast<VertexId>(noded.vertices.size());
            noded.vertices.push_back(places[point]);
        }
        return vertex_of[point];
    };
    for (const Chains::Chain& chain : lines.chains) {
        noded.roads.origins.push_back(chain.origin);
        noded.edges.push_back({vertex(lines.of(chain).front()), vertex(lines.of(chain).back()),
                               planar_length(noded.roads.lines[noded.edges.size()])});
    }
    return noded;
}

}  // namespace

NodedRoads node_lines(const RoadLines& roads, double tolerance, Repairs& repairs,
                      std::span<const Point> as_drawn) {
    std::span<const Point> places = roads.lines.points();
    const std::vector<std::uint32_t> merged = merge_points(places, tolerance);
    Chains lines;
    for (std::size_t line = 0; line < roads.lines.size(); ++line) {
        const std::span<const std::uint32_t> points(merged.data() + roads.lines.start(line),
                                                    roads.lines[line].size());
        if (!lines.add(points, roads.origins[line])) ++repairs.zero_length;
    }
    drop_duplicates(lines, places, repairs);

    std::vector<Landing> landings;
    const bool may_overlap =
        find_landings(lines, places, tolerance, overlap_width * tolerance, landings);
    if (!as_drawn.empty()) find_landings(lines, as_drawn, tolerance, tolerance, landings);
    repairs.ends_on_lines += insert_landings(lines, std::move(landings));

    std::vector<Point> with_copies;
    if (!std::all_of(roads.origins.begin(), roads.origins.end(),
                     [](const Origin& origin) { return origin.is_on_ground(); })) {
        with_copies.assign(places.begin(), places.end());
        repairs.bridges = part_levels(lines, with_copies);
        places = with_copies;
    }

    const std::size_t uncut = lines.chains.size();
    cut_at_shared_points(lines, places);
    if (lines.chains.size() > uncut) drop_duplicates(lines, places, repairs);
    NodedRoads noded = as_edges(lines, places);
    noded.may_overlap = may_overlap;
    return noded;
}

}  // namespace lnet
