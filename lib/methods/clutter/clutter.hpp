#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/parallel.hpp"
#include "methods/clutter/mixture.hpp"
#include "metrics/dated_paths.hpp"
#include "network/surface.hpp"
#include "network/zones.hpp"

namespace lnet {

struct TimeWindows;

enum class NeighbourRule {
    separation,  ///< the K whose feature is best separated from the rest
    entropy,     ///< where the entropy curve levels off
};

struct ClutterOptions {
    std::optional<std::size_t> k;
    NeighbourRule rule = NeighbourRule::separation;
    std::size_t k_max = 35;
    std::optional<std::size_t> components = 2;  ///< empty to choose by BIC
    const Surface* background = nullptr;        ///< to measure discs in expected counts
    const TimeWindows* windows = nullptr;       ///< to work in space and time
    Progress progress = {};                     ///< of the search in space and time
    bool needs_evidence = false;  ///< fit one component instead, unless more fit clearly better
    EventDates dates = {};

    /// Whether evidence is needed in space and time, against each place's own rate. A feature must
    /// then have about twice that, and an event is in one only if that is more likely than not.
    [[nodiscard]] bool seeks_outbreaks() const;
};

struct Clutter {
    std::size_t k = 0;
    Mixture mixture;
    std::vector<double> entropies;  ///< of two components, for K from 1
    std::vector<double> bic;        ///< for 1, 2... components, if their number was chosen
    // One of each per event.
    std::vector<double> volume, radius, posterior, component, feature;
    std::size_t stacked = 0;   ///< events whose volume is zero
    std::size_t isolated = 0;  ///< events with fewer than K others in their part of the network
};

/// Parts dense features from sparse clutter, by the volume of the disc out to each event's K-th
/// neighbour (Byers and Raftery 1998; on networks, Díaz-Sepúlveda, D'Angelo, Adelfio, González and
/// Rodríguez-Cortés). Stacked events do not enter the fit, but are classified by it. Isolated ones
/// are fitted and classified by the count and volume of their whole component.
/// Throws DataError unless K < n, and two events have a volume above zero.
[[nodiscard]] Clutter find_clutter(const Network& network, std::span<const Location> events,
                                   const ClutterOptions& options);

/// Twice the gain in log-likelihood from a second component; zero if there is nothing to fit.
[[nodiscard]] double feature_evidence(const Network& network, std::span<const Location> events,
                                      std::size_t k, const Surface* background);
[[nodiscard]] double feature_evidence(const Network& network, std::span<const Location> events,
                                      std::size_t k, const Surface* background,
                                      const TimeWindows* windows, EventDates dates = {});

/// The connected zones made of the places whose nearest event is a feature that has them in its
/// disc.
struct FeatureZones {
    Zones lines;  ///< zone 0 has the most events
    std::vector<double> length, events;
    std::vector<Location> core;    ///< the zone's event with the least volume
    std::vector<double> of_event;  ///< missing for clutter
};
[[nodiscard]] FeatureZones feature_zones(const Network& network, std::span<const Location> events,
                                         const Clutter& clutter);

/// In space and time, a zone is the features that are joined by being among each other's K
/// neighbours. Its road is that within the least of their radii of any of them.
[[nodiscard]] FeatureZones feature_zones(const Network& network, std::span<const Location> events,
                                         const Clutter& clutter, const TimeWindows& windows);

}  // namespace lnet
