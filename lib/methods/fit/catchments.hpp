#pragma once

#include <algorithm>

#include "network/shapes.hpp"

namespace lnet {

/// The road just around each junction, where a geocoder puts that junction's events. A catchment
/// reaches to the end of each arm's edge at most, or to its middle if a junction is there too.
class Catchments {
public:
    /// Takes the radius, up to `widest`, that best parts the events into a denser and a sparser
    /// set. It is 0 unless they clearly heap there. It then grows over any ring of road that
    /// snapping has emptied, up to `furthest`. The network must outlive this.
    Catchments(const Network& network, std::span<const Location> events, double widest,
               double furthest);

    [[nodiscard]] double radius() const { return radius_; }
    [[nodiscard]] bool hold_all_events() const { return hold_all_events_; }
    /// Of the events in catchments, those that are not on the junction itself.
    [[nodiscard]] double share_around() const { return share_around_; }
    [[nodiscard]] double length(VertexId junction) const;
    /// How far along an edge the catchment at one of its ends goes.
    [[nodiscard]] double reach(const Edge& edge, VertexId end) const;

    /// The events, with those in a catchment moved to its junction.
    [[nodiscard]] std::vector<Location> gathered(std::vector<Location> events) const;

    /// Calls visit(junction, length) for each catchment that a stretch enters.
    template <typename Visit>
    void for_each_overlap(const Stretch& stretch, const Visit& visit) const {
        const Edge& edge = network_.edge(stretch.edge);
        const double first = std::min(stretch.end, reach(edge, edge.from)) - stretch.start;
        const double last =
            stretch.end - std::max(stretch.start, edge.length - reach(edge, edge.to));
        if (first > 0.0 && radius_ > 0.0 && network_.is_junction(edge.from))
            visit(edge.from, first);
        if (last > 0.0 && radius_ > 0.0 && network_.is_junction(edge.to)) visit(edge.to, last);
    }

private:
    void find_heap(std::span<const Location> events, double on, double widest);
    void add_emptied_ring(std::span<const Location> sites, double nearest, double furthest);
    /// no_id outside all catchments.
    [[nodiscard]] VertexId junction_of(Location place) const;

    const Network& network_;
    double radius_ = 0.0, share_around_ = 0.0;
    bool hold_all_events_ = false;
};

}  // namespace lnet
