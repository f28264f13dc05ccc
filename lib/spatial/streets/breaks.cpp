#include "streets/breaks.hpp"

#include "base/distributions.hpp"
#include "paths/nearest_source.hpp"

namespace lnet {

std::vector<bool> telling_breaks(const Network& network, std::span<const Location> events,
                                 double junction_radius) {
    std::vector<Location> junctions;
    for (const VertexId junction : network.junctions())
        junctions.push_back(network.location_of(junction));
    const double clearance = 1.25 * junction_radius;
    const NearestSource nearest = nearest_source(network, junctions, clearance);
    std::vector<bool> breaks(network.vertex_count());
    for (VertexId vertex = 0; vertex < breaks.size(); ++vertex)
        breaks[vertex] = network.degree(vertex) == 2 && nearest.distance[vertex] > clearance;

    // Each break votes: does it have more events right by it, or in as long a band a little way
    // off?
    const double band = junction_radius / 4.0;
    std::vector<int> lead(breaks.size(), 0);
    for (const Location event : events) {
        const Edge& edge = network.edge(event.edge);
        if (edge.length < 6.0 * band) continue;
        const double distance = std::min(event.offset, edge.length - event.offset);
        const VertexId end = event.offset < edge.length / 2.0 ? edge.from : edge.to;
        if (breaks[end])
            lead[end] += distance < band                                   ? 1
                         : distance >= 2.0 * band && distance < 3.0 * band ? -1
                                                                           : 0;
    }
    const auto ayes =
        as_double(std::count_if(lead.begin(), lead.end(), [](int vote) { return vote > 0; }));
    const auto noes =
        as_double(std::count_if(lead.begin(), lead.end(), [](int vote) { return vote < 0; }));
    return ayes > 0.0 && binomial_tail(ayes, ayes + noes, 0.5) < 1e-5 ? breaks
                                                                      : std::vector<bool>();
}

}  // namespace lnet
