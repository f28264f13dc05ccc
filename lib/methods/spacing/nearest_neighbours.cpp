#include "methods/spacing/nearest_neighbours.hpp"

#include "paths/neighbour_sweep.hpp"

namespace lnet {

std::vector<double> nearest_neighbour_distances(const Network& network,
                                                std::span<const Location> events) {
    const Sites sites = find_sites(network, events);
    NeighbourSweep sweep(network, sites);
    std::vector<double> of_site(sites.size(), 0.0);
    for (std::size_t site = 0; site < sites.size(); ++site) {
        if (sites.events[site] > 1) continue;
        const std::span<const Neighbour> found = sweep.run(sites.locations[site], 2);
        of_site[site] = found.size() > 1 ? found[1].distance : missing;
    }
    std::vector<double> distances;
    distances.reserve(events.size());
    for (const std::uint32_t site : sites.of_event) distances.push_back(of_site[site]);
    return distances;
}

}  // namespace lnet
