#include "methods/fit/catchments.hpp"

#include <cmath>

#include "base/numbers.hpp"
#include "network/sites.hpp"

namespace lnet {

Catchments::Catchments(const Network& network, std::span<const Location> events, double widest)
    : network_(network) {
    const double on = as_double(measure_heaping(network, events).on_junctions);
    const double off = as_double(events.size()) - on;
    constexpr double least_gain = 10.0;  // in log-likelihood
    double best_radius = 0.0, best_gain = least_gain;
    for (const double part : {0.1, 0.2, 0.5, 1.0}) {
        radius_ = part * widest;
        double around = -on, share = 0.0;
        for (const Location event : events) around += as_double(junction_of(event) != no_id);
        for (const VertexId junction : network.junctions())
            share += length(junction) / network.total_length();
        const double rest = off - around;
        if (rest == 0.0 && share > 0.0 && -(on + off) * std::log(share) > least_gain) {
            hold_all_events_ = true;
            share_around_ = around / (around + on);
            return;
        }
        if (20.0 * around < as_double(events.size()) || rest <= 0.0 || share >= 1.0) continue;
        const double inside = around / off / share, outside = rest / off / (1.0 - share);
        const double gain = around * std::log(inside) + rest * std::log(outside);
        if (inside < 2.0 * outside || gain <= best_gain) continue;
        best_gain = gain;
        best_radius = radius_;
        share_around_ = around / (around + on);
    }
    radius_ = best_radius;
}

double Catchments::reach(const Edge& edge, VertexId end) const {
    if (!network_.is_junction(end)) return 0.0;
    const bool is_shared = network_.is_junction(edge.from) && network_.is_junction(edge.to);
    return std::min(radius_, is_shared ? edge.length / 2.0 : edge.length);
}

double Catchments::length(VertexId junction) const {
    double sum = 0.0;
    for (const Arc& arc : network_.arcs(junction))
        sum += reach(network_.edge(arc.edge()), junction);
    return sum;
}

VertexId Catchments::junction_of(Location place) const {
    const Edge& edge = network_.edge(place.edge);
    const auto [back, ahead] = network_.to_ends(place);
    if (network_.is_junction(edge.from) && back <= reach(edge, edge.from)) return edge.from;
    return network_.is_junction(edge.to) && ahead <= reach(edge, edge.to) ? edge.to : no_id;
}

std::vector<Location> Catchments::gathered(std::vector<Location> events) const {
    for (Location& event : events) {
        if (const VertexId junction = junction_of(event); junction != no_id)
            event = network_.location_of(junction);
    }
    return events;
}

}  // namespace lnet
