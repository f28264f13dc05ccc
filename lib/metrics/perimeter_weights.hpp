#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "metrics/metric.hpp"

namespace lnet {

/// Weighs pairs under any metric, from the stretches along which the distance from their source
/// rises.
class PerimeterWeights {
public:
    explicit PerimeterWeights(const Network& network) : network_(network) {}

    /// Sorts the pairs.
    void start(std::span<Pair> pairs, double tolerance);

    /// A stretch on which the distance rises from `low` to `high`, which it reaches at `end`.
    /// slowness(distance) is the length that goes by per unit of distance there.
    template <typename Slowness>
    void add(double low, double high, Location end, const Slowness& slowness) {
        auto pair = std::partition_point(pairs_.begin(), pairs_.end(), [&](const Pair& p) {
            return p.distance <= low + tolerance_;
        });
        for (; pair != pairs_.end() && pair->distance <= high + tolerance_; ++pair) {
            if (pair->distance < high - tolerance_) {
                pair->weight += slowness(pair->distance);
            } else {
                arrivals_.push_back({&*pair, network_.canonical(end), slowness(high)});
            }
        }
    }

    /// `directions` is how many leave the source.
    void finish(double directions);

private:
    struct Arrival {
        Pair* pair;
        Location place;
        double slowness;
    };

    const Network& network_;
    std::span<Pair> pairs_;
    double tolerance_ = 0.0;
    std::vector<Arrival> arrivals_;
};

/// A finder that looks for the nearest by doubling its radius.
class WideningFinder : public PairFinder {
public:
    WideningFinder(const Sites& sites, double first_radius, double last_radius)
        : sites_(sites), first_(first_radius), last_(last_radius) {}

    [[nodiscard]] std::span<Pair> nearest(Location source, std::size_t events) override;
    [[nodiscard]] const Sites& sites() const { return sites_; }

private:
    const Sites& sites_;
    double first_, last_;
};

/// Metric::to_nearest by a whole search from each target, in a metric that runs the other way.
[[nodiscard]] std::vector<double> to_nearest_from_targets(const Metric& reversed,
                                                          std::span<const Location> places,
                                                          std::span<const Location> targets);

}  // namespace lnet
