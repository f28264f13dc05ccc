#include "methods/clutter/volumes.hpp"

#include "base/parallel.hpp"
#include "paths/disc_lengths.hpp"
#include "paths/neighbour_sweep.hpp"

namespace lnet {

NeighbourVolumes::NeighbourVolumes(const Network& network, const Sites& sites, std::size_t first_k,
                                   std::size_t last_k, const Surface* background)
    : sites_(sites.size()),
      first_k_(first_k),
      volumes_((last_k + 1 - first_k) * sites_, missing),
      radii_(volumes_.size(), infinity) {
    const auto measure = [&](NeighbourSweep& sweep, std::size_t site) {
        std::vector<double> radii;
        std::size_t rank = 0;  // the event itself is neighbour 0
        for (const Neighbour& neighbour : sweep.run(sites.locations[site], last_k + 1)) {
            for (std::size_t left = sites.events[neighbour.site]; left > 0 && rank <= last_k;
                 --left) {
                if (rank++ >= first_k) radii.push_back(neighbour.distance);
            }
        }
        const std::vector<double> volumes = disc_lengths(sweep, radii, background);
        for (std::size_t at = 0; at < radii.size(); ++at) {
            volumes_[at * sites_ + site] = volumes[at];
            radii_[at * sites_ + site] = radii[at];
        }
    };
    const Chunks chunks(sites_);
    parallel_for(
        chunks.size(), [&] { return NeighbourSweep(network, sites); },
        [&](NeighbourSweep& sweep, std::size_t chunk) {
            for (std::size_t site = chunks.begin(chunk); site < chunks.end(chunk); ++site)
                measure(sweep, site);
        });
}

}  // namespace lnet
