#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/rng.hpp"

namespace lnet::hotspots {

/// The negative binomial prior of a site's count over the whole period, from similar sites.
struct SitePrior {
    double mean = 0.0, overdispersion = 0.0;
};

struct Rise {
    double score = 0.0;
    std::size_t run = 0;  ///< the one that scored best
    double observed = 0.0, forecast = 0.0;
};

/// The prospective space-time scan (Kulldorff 2001). For each site and each run of time that ends
/// now, it sets the run's count against a forecast from the site's earlier record. Time is measured
/// in the whole network's events, and the null shuffles their order (Kulldorff et al. 2005), so
/// neither a season nor a trend nor a short export raises an alarm.
class ProspectiveScan {
public:
    /// `sites` has each event's, the latest first; no_id stands for none. `runs` are numbers of
    /// events, rising, and each less than all.
    ProspectiveScan(std::vector<std::uint32_t> sites, std::vector<SitePrior> priors,
                    std::vector<std::size_t> runs);

    /// Each site's best run.
    [[nodiscard]] std::vector<Rise> rises() const;
    [[nodiscard]] double simulated_maximum(Rng& rng) const;

private:
    template <typename Take>
    void scan(std::span<const std::uint32_t> latest, const Take& take) const;

    std::vector<std::uint32_t> sites_;
    std::vector<SitePrior> priors_;
    std::vector<std::size_t> runs_;
    std::vector<double> totals_;
};

}  // namespace lnet::hotspots
