#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/timeline.hpp"
#include "methods/excite/site_distances.hpp"
#include "metrics/dated_paths.hpp"

namespace lnet::excite {

/// An event, and an earlier one that may have set it off.
struct ClosePair {
    std::uint32_t child = 0, parent = 0;
    double distance = 0.0, delay = 0.0;
};

/// Which sites are within a distance of each other, found once for any number of shuffles of the
/// times.
class Vicinity {
public:
    /// The network and the dates must outlive it. Throws DataError if there are too many.
    Vicinity(const Network& network, std::span<const Location> events, double r_max,
             EventDates dates = {});

    [[nodiscard]] const Network& network() const { return *network_; }
    [[nodiscard]] const Sites& sites() const { return sites_; }
    [[nodiscard]] double r_max() const { return r_max_; }
    [[nodiscard]] const EventDates& dates() const { return dates_; }

    /// Those of a child are together. Events with the same time go in the order of their sites; if
    /// they have the same site too, they are a pair only if `pairs_repeats`.
    /// Where roads change, the way is on those of the parent's date; `days` are the events' own
    /// unless given. Throws DataError if there are too many.
    [[nodiscard]] std::vector<ClosePair> pairs(std::span<const double> times, double t_max,
                                               bool pairs_repeats,
                                               std::span<const Days> days = {}) const;

private:
    void measure_by_date(std::vector<ClosePair>& pairs, std::span<const Days> days) const;

    const Network* network_;
    Sites sites_;
    double r_max_;
    SiteDistances distances_;
    EventDates dates_;
};

/// Whether a fit and its test at these limits would take only seconds, or several times as long if
/// the data are known to need the limits.
[[nodiscard]] bool is_affordable(const Network& network, const Sites& sites,
                                 const Timeline& timeline, double r_max, double t_max,
                                 bool is_needed = true);

}  // namespace lnet::excite
