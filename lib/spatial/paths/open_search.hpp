#pragma once

#include <span>
#include <utility>
#include <vector>

#include "paths/changing_roads.hpp"

namespace lnet {

/// BoundedSearch along the roads that are open at a date. It needs no copy of the network for any
/// date, so a change costs only the searches that reach it. The source's own road counts as open.
class OpenSearch {
public:
    /// `network` is that of the roads, or a copy with other lengths. Without `directions`, every
    /// edge runs both ways. All three must outlive the search.
    OpenSearch(const ChangingRoads& roads, const Network& network, double radius,
               std::span<const Direction> directions = {});

    /// For the searches that follow.
    void set_date(Days date) { date_ = date; }
    void run(Location source, double radius);
    /// Whether the last search would have found the same at another date.
    [[nodiscard]] bool holds_for(Days date) const;

    [[nodiscard]] Direction direction(EdgeId edge) const {
        return directions_.empty() ? Direction::both : directions_[edge];
    }
    [[nodiscard]] bool may_take(EdgeId edge, bool forward) const {
        return (edge == own_edge_ || roads_.is_open(edge, date_)) &&
               allows(direction(edge), forward);
    }
    /// Infinite beyond the radius, or on a road that is shut.
    [[nodiscard]] double distance_to(Location place) const;

    // As in BoundedSearch.
    [[nodiscard]] const Network& network() const { return network_; }
    [[nodiscard]] double limit() const { return limit_; }
    [[nodiscard]] double tolerance() const { return tolerance_; }
    [[nodiscard]] Location source() const { return source_; }
    [[nodiscard]] VertexId source_vertex() const { return source_vertex_; }
    [[nodiscard]] std::span<const VertexId> reached() const { return reached_; }
    [[nodiscard]] double distance(VertexId vertex) const { return distance_[vertex]; }

private:
    void offer(VertexId vertex, double distance);

    const ChangingRoads& roads_;
    const Network& network_;
    std::span<const Direction> directions_;
    double tolerance_, limit_ = 0.0;
    Days date_;
    Location source_;
    VertexId source_vertex_ = no_id;
    EdgeId own_edge_ = no_id;  // if the source is inside one
    std::vector<double> distance_;
    std::vector<VertexId> reached_;
    std::vector<EdgeId> changing_;  // those that the search came to
    std::vector<std::pair<double, VertexId>> heap_;
};

}  // namespace lnet
