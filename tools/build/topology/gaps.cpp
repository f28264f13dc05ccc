#include "topology/gaps.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>
#include <utility>

#include "network/segment_index.hpp"
#include "network/shapes.hpp"
#include "paths/bounded_search.hpp"
#include "positions/snapping.hpp"

namespace lnet {
namespace {

class GapCloser {
public:
    GapCloser(const NodedRoads& noded, double widest)
        : network_(noded.vertices, noded.edges),
          shapes_(network_, noded.roads.lines),
          index_(shapes_.lines()),
          search_(network_, 2.0 * widest),
          widest_(widest),
          origins_(noded.roads.origins),
          places_(noded.vertices) {
        for (VertexId vertex = 0; vertex < network_.vertex_count(); ++vertex) {
            if (network_.degree(vertex) == 1) groups_[vertex] = {vertex};
        }
    }

    /// Shortest gaps first. A vertex that has received an end stays where it is.
    void move_ends_to_vertices() {
        std::vector<VertexId> anchor(network_.vertex_count(), no_id);
        for (const Gap& gap : gaps_to_vertices()) {
            const VertexId target = anchor[gap.target] == no_id ? gap.target : anchor[gap.target];
            if (anchor[gap.end] != no_id || distance(places_[gap.end], places_[target]) > widest_) {
                continue;
            }
            anchor[gap.end] = anchor[target] = target;
            places_[gap.end] = places_[target];
            groups_.erase(gap.end);
            if (groups_.contains(target)) groups_[target].push_back(gap.end);
            ++closed_;
        }
    }

    /// Ends that met only each other move too: both may have fallen short of one cross street.
    void move_ends_to_lines() {
        for (const auto& group : groups_) {
            const std::optional<Foot> foot = nearest_line(places_[group.first], group.second);
            if (!foot) continue;
            insertions_.push_back({foot->segment.point, foot->share, foot->point});
            for (const VertexId end : group.second) places_[end] = foot->point;
            ++closed_;
        }
    }

    [[nodiscard]] Polylines lines() const {
        Polylines moved = shapes_.lines();
        for (EdgeId edge = 0; edge < network_.edge_count(); ++edge) {
            moved.points()[moved.start(edge)] = places_[network_.edge(edge).from];
            moved.points()[moved.start(edge + 1) - 1] = places_[network_.edge(edge).to];
        }
        return insert_points(moved, insertions_);
    }

    [[nodiscard]] std::size_t closed() const { return closed_; }

private:
    struct Gap {
        double width;
        VertexId end, target;
    };

    [[nodiscard]] std::uint32_t level_at(VertexId vertex) const {
        const Arc& arc = network_.arcs(vertex)[0];
        return arc.is_forward() ? origins_[arc.edge()].from_level : origins_[arc.edge()].to_level;
    }

    std::vector<Gap> gaps_to_vertices() {
        std::vector<Gap> gaps;
        const std::vector<Point>& at = network_.vertices();
        for (const auto& group : groups_) {
            const VertexId end = group.first;
            search_.run(network_.location_of(end));
            index_.feet_within(at[end], widest_, feet_);
            for (const Foot& foot : feet_) {
                const Edge& edge = network_.edge(foot.segment.line);
                for (const VertexId target : {edge.from, edge.to}) {
                    const double width = distance(at[end], at[target]);
                    if (width <= widest_ && search_.distance(target) == infinity &&
                        levels_may_meet(level_at(end), level_at(target))) {
                        gaps.push_back({width, end, target});
                    }
                }
            }
        }
        std::sort(gaps.begin(), gaps.end(), [&](const Gap& a, const Gap& b) {
            const auto key = [&](const Gap& gap) {
                return std::tuple(gap.width, at[gap.end].x, at[gap.end].y, at[gap.target].x,
                                  at[gap.target].y);
            };
            return key(a) < key(b);
        });
        return gaps;
    }

    std::optional<Foot> nearest_line(Point place, const std::vector<VertexId>& ends) {
        index_.feet_within(place, widest_, feet_);
        for (const VertexId end : ends) {
            search_.run(network_.location_of(end));
            std::erase_if(feet_, [&](const Foot& foot) {
                const Location at = location_of(shapes_, foot);
                const Edge& edge = network_.edge(at.edge);
                if (!levels_may_meet(level_at(end), origins_[at.edge].inner_level())) return true;
                return std::min(search_.distance(edge.from) + at.offset,
                                search_.distance(edge.to) + edge.length - at.offset) <=
                       2.0 * widest_;
            });
        }
        const auto best =
            std::min_element(feet_.begin(), feet_.end(), [](const Foot& a, const Foot& b) {
                return std::tie(a.distance, a.point.x, a.point.y) <
                       std::tie(b.distance, b.point.x, b.point.y);
            });
        return best == feet_.end() ? std::nullopt : std::optional(*best);
    }

    const Network network_;
    const Shapes shapes_;
    const SegmentIndex index_;
    BoundedSearch search_;
    double widest_;
    const std::vector<Origin>& origins_;
    std::vector<Point> places_;
    std::map<VertexId, std::vector<VertexId>> groups_;  // dead ends that now share a place
    std::vector<Insertion> insertions_;
    std::vector<Foot> feet_;
    std::size_t closed_ = 0;
};

}  // namespace

RoadLines close_gaps(const NodedRoads& noded, double widest, Repairs& repairs) {
    GapCloser closer(noded, widest);
    closer.move_ends_to_vertices();
    closer.move_ends_to_lines();
    repairs.gaps_closed += closer.closed();
    return {closer.lines(), noded.roads.origins};
}

}  // namespace lnet
