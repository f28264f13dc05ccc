#pragma once

#include "methods/effect/sites.hpp"

namespace lnet::effect {

/// How the accidents of untreated sites are spread over time: the Poisson model with a level for
/// each site and one for each day. A site that is treated takes part until its works, and so is a
/// control for those treated sooner (Callaway and Sant'Anna 2021). The fit has a closed form, the
/// chain ladder (Mack 1991).
class Trend {
public:
    struct Control {
        const Site* site = nullptr;
        int last = 0;  ///< its last day without works
        double weight = 1.0;
    };

    Trend() = default;
    Trend(std::span<const Control> controls, Days span, Power power = Power::fitted);

    /// The share of a site's accidents over the whole span that fall within those days. It is the
    /// measure of exposure for every period, and is positive if any of the days is in the span.
    [[nodiscard]] double share(Days days) const;
    /// That is for steady traffic. This is for the traffic of a site.
    [[nodiscard]] double share(Days days, const Site& site) const;

private:
    Days span_;
    Power power_ = Power::fitted;
    std::vector<double> earlier_;  // the share before each day, and then 1
};

}  // namespace lnet::effect
