#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "paths/bounded_search.hpp"

namespace lnet {

/// m(u, t): how many distinct places lie exactly t from the source u of a search.
///
/// Picture fronts leaving u in every direction. A vertex of degree d turns one front into
/// d - 1, and on each edge outside the shortest-path tree two fronts meet, are one place for
/// an instant, and vanish. So m is a step function, kept here in bins of distance: building it
/// and asking it both take constant time per step, with no sorting.
class Perimeter {
public:
    void build(const BoundedSearch& search);

    /// For a distance, above the search's tolerance and within its radius, at which some place
    /// is known to lie.
    [[nodiscard]] int count(double distance) const {
        const std::size_t first = bin_of(distance - tolerance_);
        const std::size_t last = bin_of(distance + tolerance_);
        int places = bins_[first].before;
        for (std::size_t bin = first; bin <= last; ++bin) {
            for (std::uint32_t at = bins_[bin].head; at != no_id; at = steps_[at].next) {
                const Step& step = steps_[at];
                places += step.distance < distance - tolerance_    ? step.after
                          : step.distance <= distance + tolerance_ ? step.during()
                                                                   : 0;
            }
        }
        return places < 1 ? 1 : places;
    }

private:
    struct Step {
        double distance;
        std::uint32_t next;
        int after;  ///< the change once the distance is passed

        /// The change at the distance itself. Only a meeting loses two fronts.
        [[nodiscard]] int during() const { return after == -2 ? -1 : 0; }
    };
    struct Bin {
        std::uint32_t head = no_id;
        int before = 0;
    };

    [[nodiscard]] std::size_t bin_of(double distance) const {
        return static_cast<std::uint32_t>(std::min(distance * bins_per_unit_, last_bin_));
    }
    void collect_steps(const BoundedSearch& search);
    void sort_into_bins(int fronts);

    std::vector<Step> steps_;
    std::size_t step_count_ = 0;
    std::vector<Bin> bins_;
    double bins_per_unit_ = 0.0;
    double tolerance_ = 0.0;
    double last_bin_ = 0.0;
};

/// The number of directions in which one can leave a location.
[[nodiscard]] int directions_from(const Network& network, Location location);

}  // namespace lnet
