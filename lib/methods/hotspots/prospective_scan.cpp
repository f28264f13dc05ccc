#include "methods/hotspots/prospective_scan.hpp"

#include <algorithm>

#include "network/network.hpp"
#include "regression/negative_binomial.hpp"

namespace lnet::hotspots {

ProspectiveScan::ProspectiveScan(std::vector<std::uint32_t> sites, std::vector<SitePrior> priors,
                                 std::vector<std::size_t> runs)
    : sites_(std::move(sites)),
      priors_(std::move(priors)),
      runs_(std::move(runs)),
      totals_(priors_.size(), 0.0) {
    for (const std::uint32_t site : sites_) {
        if (site != no_id) ++totals_[site];
    }
}

/// One accident is never a change, however quiet the place.
template <typename Take>
void ProspectiveScan::scan(std::span<const std::uint32_t> latest, const Take& take) const {
    std::vector<std::uint32_t> counts(priors_.size(), 0), repeated;
    std::size_t seen = 0;
    for (std::size_t run = 0; run < runs_.size(); ++run) {
        for (; seen < runs_[run]; ++seen) {
            if (latest[seen] != no_id && ++counts[latest[seen]] == 2)
                repeated.push_back(latest[seen]);
        }
        const double share = as_double(seen) / as_double(sites_.size());
        for (const std::uint32_t site : repeated) {
            const SitePrior& prior = priors_[site];
            const double count = counts[site];
            const double shape = 1.0 / prior.overdispersion + totals_[site] - count;
            const double forecast =
                share * shape / (1.0 / (prior.overdispersion * prior.mean) + 1.0 - share);
            take(site, Rise{excess_deviance(count, forecast, 1.0 / shape), run, count, forecast});
        }
    }
}

std::vector<Rise> ProspectiveScan::rises() const {
    std::vector<Rise> best(priors_.size());
    scan(sites_, [&](std::uint32_t site, const Rise& rise) {
        if (rise.score > best[site].score) best[site] = rise;
    });
    return best;
}

double ProspectiveScan::simulated_maximum(Rng& rng) const {
    std::vector<std::uint32_t> shuffled = sites_;
    for (std::size_t at = 0; at < runs_.back(); ++at)
        std::swap(shuffled[at], shuffled[at + rng.below(shuffled.size() - at)]);
    double best = 0.0;
    scan(shuffled,
         [&](std::uint32_t /*site*/, const Rise& rise) { best = std::max(best, rise.score); });
    return best;
}

}  // namespace lnet::hotspots
