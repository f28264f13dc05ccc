#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/groups.hpp"
#include "base/timeline.hpp"
#include "network/sites.hpp"

namespace lnet::excite {

/// An event, and an earlier one that may have set it off.
struct ClosePair {
    std::uint32_t child = 0, parent = 0;
    double distance = 0.0, delay = 0.0;
};

/// The sites within a distance of each site, found once for any number of shuffles of the times.
class Vicinity {
public:
    /// Throws DataError if there are too many.
    Vicinity(const Network& network, std::span<const Location> events, double r_max);

    [[nodiscard]] const Sites& sites() const { return sites_; }
    [[nodiscard]] double r_max() const { return r_max_; }

    /// Those of a child are together. Events with the same time go in the order of their sites; if
    /// they have the same site too, they are a pair only if `pairs_repeats`.
    /// Throws DataError if there are too many.
    [[nodiscard]] std::vector<ClosePair> pairs(std::span<const double> times, double t_max,
                                               bool pairs_repeats) const;
    /// The sum of exp(-d² / 2 radius²) over the events around a site, its own included.
    [[nodiscard]] double crowding(std::uint32_t site, double radius) const;

private:
    struct Near {
        float distance;
        std::uint32_t site;
    };

    Sites sites_;
    double r_max_;
    Groups<Near> near_;
};

/// Whether Vicinity would take these limits with room to spare, judged from a sample of the events.
[[nodiscard]] bool is_affordable(const Network& network, const Sites& sites,
                                 const Timeline& timeline, double r_max, double t_max);

}  // namespace lnet::excite
