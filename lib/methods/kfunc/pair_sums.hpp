#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/parallel.hpp"
#include "metrics/dated_paths.hpp"

namespace lnet {

/// Events with their weights as the first member of a pair and as the second. A weight is 1 over
/// the event's intensity if it is of that type, else 0.
struct PairedEvents {
    /// All of both types; `intensity` may be empty. Throws DataError if one is not positive.
    PairedEvents(std::span<const Location> at, std::span<const double> intensity);

    /// `to`, as it enters a sum over the pairs of all dates. A road that was shut for a time has
    /// fewer events, so each stands for more; an intensity allows for that itself.
    [[nodiscard]] double as_target(std::size_t event) const {
        if (!dates || is_inhomogeneous) return to[event];
        const ChangingRoads& roads = dates.paths->roads();
        return to[event] * roads.mean_share() / roads.share(events[event]);
    }

    std::span<const Location> events;
    std::vector<double> from, to;
    bool is_inhomogeneous;
    EventDates dates;
};

/// Some events of one site, as the first members of pairs.
struct PairSource {
    /// The summed weights of their pairs with the events of a site, which may be their own.
    [[nodiscard]] double with(std::size_t other) const {
        return other == site ? own_pairs : from * to[other];
    }

    std::size_t site;
    double from, own_pairs;
    const double* to;  ///< of each site
};

/// The same, by site.
struct PairedSites {
    PairedSites(const Network& network, const PairedEvents& paired);

    [[nodiscard]] PairSource source(std::size_t site) const {
        return {site, from[site], own_pairs[site], to.data()};
    }
    /// Only some of a site's events.
    [[nodiscard]] PairSource source(const PairedEvents& paired,
                                    std::span<const std::uint32_t> events) const;

    Sites sites;
    std::vector<double> from, to, own_pairs;
    std::vector<Location> sources;            ///< the sites with an event of the first type
    std::vector<std::uint32_t> source_sites;  ///< their numbers
};

using AddPairs =
    std::function<void(PairFinder& finder, std::size_t source, std::span<double> sums)>;

/// The first of the steps from 0 to r_max that reaches a distance.
class StepFinder {
public:
    StepFinder(double r_max, std::size_t steps, double tolerance)
        : steps_(as_double(steps)), per_unit_(steps_ / r_max), tolerance_(tolerance) {}

    [[nodiscard]] std::size_t operator()(double distance) const {
        const double position = std::clamp((distance - tolerance_) * per_unit_, 0.0, steps_);
        const auto whole = static_cast<std::uint32_t>(position);
        return whole + (position > whole ? 1U : 0U);
    }

private:
    double steps_, per_unit_, tolerance_;
};

}  // namespace lnet
