#include "methods/fit/catchments.hpp"

#include <cmath>

#include "base/numbers.hpp"
#include "network/sites.hpp"

namespace lnet {

namespace {

constexpr double least_gain = 10.0;  // in log-likelihood

}  // namespace

Catchments::Catchments(const Network& network, std::span<const Location> events, double widest,
                       double furthest)
    : network_(network) {
    if (widest == 0.0) return;
    const double on = as_double(measure_heaping(network, events).on_junctions);
    const auto is_held = [&](Location place) { return junction_of(place) != no_id; };
    const auto held = [&] { return as_double(std::ranges::count_if(events, is_held)); };
    find_heap(events, on, widest);
    // A few stacks that happen to lie near junctions are no heap.
    const std::vector<Location> sites = find_sites(network, events).locations;
    if (!hold_all_events_ && as_double(std::ranges::count_if(sites, is_held)) < least_gain)
        radius_ = 0.0;
    if (!hold_all_events_ && 20.0 * held() >= as_double(events.size()))
        add_emptied_ring(sites, std::max(radius_, widest / 5.0), furthest);
    if (radius_ > 0.0) share_around_ = 1.0 - on / held();
}

// Compares each ring with the road just beyond it, so that busy and quiet areas cancel. Positions
// are counted, not events, so that a stack cannot decide.
void Catchments::add_emptied_ring(std::span<const Location> sites, double nearest,
                                  double furthest) {
    struct Within {
        double sites = 0.0, road = 0.0;
    };
    std::vector<double> distances;
    for (const Location site : sites) {
        const Edge& edge = network_.edge(site.edge);
        const auto [back, ahead] = network_.to_ends(site);
        distances.push_back(std::min(network_.is_junction(edge.from) ? back : infinity,
                                     network_.is_junction(edge.to) ? ahead : infinity));
    }
    std::ranges::sort(distances);
    const double heap = radius_;
    const auto within = [&](double radius) {
        radius_ = radius;
        Within found{
            static_cast<double>(std::ranges::upper_bound(distances, radius) - distances.begin())};
        for (const Edge& edge : network_.edges())
            found.road += reach(edge, edge.from) + reach(edge, edge.to);
        return found;
    };
    const Within core = within(heap);
    double best_radius = heap, best_gain = least_gain;
    for (int step = 1; nearest * std::pow(1.04, step) <= furthest; ++step) {
        const double radius = nearest * std::pow(1.04, step);
        const Within ring = within(radius), both = within(2.0 * radius);
        const double inner = ring.sites - core.sites, outer = both.sites - ring.sites;
        const double share = (ring.road - core.road) / (both.road - core.road);
        if (!(inner * (1.0 - share) < outer * share / 2.0)) continue;
        const double gain = outer * std::log(outer / (inner + outer) / (1.0 - share)) +
                            (inner > 0.0 ? inner * std::log(inner / (inner + outer) / share) : 0.0);
        if (gain <= best_gain) continue;
        best_gain = gain;
        best_radius = radius;
    }
    radius_ = best_radius;
}

void Catchments::find_heap(std::span<const Location> events, double on, double widest) {
    const double off = as_double(events.size()) - on;
    double best_radius = 0.0, best_gain = least_gain;
    for (const double part : {0.1, 0.2, 0.5, 1.0}) {
        radius_ = part * widest;
        double around = -on, share = 0.0;
        for (const Location event : events) around += as_double(junction_of(event) != no_id);
        for (const VertexId junction : network_.junctions())
            share += length(junction) / network_.total_length();
        const double rest = off - around;
        if (rest == 0.0 && share > 0.0 && -(on + off) * std::log(share) > least_gain) {
            hold_all_events_ = true;
            return;
        }
        if (20.0 * around < as_double(events.size()) || rest <= 0.0 || share >= 1.0) continue;
        const double inside = around / off / share, outside = rest / off / (1.0 - share);
        const double gain = around * std::log(inside) + rest * std::log(outside);
        if (inside < 2.0 * outside || gain <= best_gain) continue;
        best_gain = gain;
        best_radius = radius_;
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
