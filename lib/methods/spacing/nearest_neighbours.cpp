#include "methods/spacing/nearest_neighbours.hpp"

#include "paths/neighbour_sweep.hpp"

namespace lnet {
namespace {

/// A road that is shut only lengthens a way, so only events with a change nearer than their
/// neighbour are measured again.
void measure_by_date(const Sites& sites, EventDates dates, std::vector<double>& distances) {
    const std::unique_ptr<DatedFinder> finder = dates.paths->finders(sites, infinity)();
    for (std::size_t event = 0; event < distances.size(); ++event) {
        const std::uint32_t site = sites.of_event[event];
        double& distance = distances[event];
        if (!(distance > 0.0) || !dates.paths->matter_within(sites.locations[site], distance))
            continue;
        finder->search().set_date(dates.days[event]);
        distance = missing;
        for (const Pair& pair : finder->nearest(sites.locations[site], 2)) {
            if (pair.site != site) distance = std::fmin(distance, pair.distance);
        }
    }
}

}  // namespace

std::vector<double> nearest_neighbour_distances(const Network& network,
                                                std::span<const Location> events,
                                                EventDates dates) {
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
    if (dates) measure_by_date(sites, dates, distances);
    return distances;
}

}  // namespace lnet
