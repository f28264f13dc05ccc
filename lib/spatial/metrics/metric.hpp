#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "network/shapes.hpp"
#include "network/sites.hpp"

// Ways of measuring distance on a network (Rakshit, Nair and Baddeley 2017).
namespace lnet {

struct Pair {
    double distance = 0.0;  ///< exactly zero for the place itself
    /// One over the rate at which the disc grows at that distance, which keeps K(r) = r for random
    /// events (Baddeley et al. 2021, equations 36 and 37). A place that several fronts reach at
    /// once counts once, and a pair at zero has the directions that leave the place.
    double weight = 1.0;
    std::uint32_t site = 0;
};

enum class Weighing { none, by_perimeter };

/// Finds the sites near a source; each thread has its own. A result is valid until the next call.
class PairFinder {
public:
    virtual ~PairFinder() = default;

    /// In no particular order. The radius must not be beyond the one that the finder was made for.
    [[nodiscard]] virtual std::span<Pair> within(Location source, double radius,
                                                 Weighing weighing) = 0;
    /// The nearest sites that hold the wanted number of events, if there are enough, with any that
    /// tie. It may return more.
    [[nodiscard]] virtual std::span<Pair> nearest(Location source, std::size_t events) = 0;
    /// Distances that differ by no more than this are equal.
    [[nodiscard]] virtual double tolerance() const = 0;
};
using FinderFactory = std::function<std::unique_ptr<PairFinder>()>;

class Metric {
public:
    explicit Metric(const Network& network) : network_(&network) {}
    virtual ~Metric() = default;

    [[nodiscard]] const Network& network() const { return *network_; }
    /// The metric and the sites must outlive the factory and its finders.
    [[nodiscard]] virtual FinderFactory finders(const Sites& sites, double radius) const = 0;
    /// From each place to the nearest target; infinite if none can be reached.
    [[nodiscard]] virtual std::vector<double> to_nearest(std::span<const Location> places,
                                                         std::span<const Location> targets) const;
    /// Lets the metric prepare for this many calls of within(). Results change only by rounding.
    virtual void expect_searches(double radius, double count) {
        expect_searches_from(radius, count, {});
    }
    /// The same, given a sample of their sources.
    virtual void expect_searches_from(double /*radius*/, double /*count*/,
                                      std::span<const Location> /*sample*/) {}
    /// Whether distances are those of the network's own shortest paths.
    [[nodiscard]] virtual bool is_shortest_path() const { return false; }
    /// A round distance of a few blocks.
    [[nodiscard]] virtual double usual_radius() const;

private:
    const Network* network_;
};

// The network, and the shapes, must outlive each of these.

[[nodiscard]] std::unique_ptr<Metric> path_metric(const Network& network);
/// The cheapest path, where each edge has a positive cost, spread evenly along it.
[[nodiscard]] std::unique_ptr<Metric> cost_metric(const Network& network,
                                                  std::span<const double> costs);
/// The shortest path that traffic may take from the source.
[[nodiscard]] std::unique_ptr<Metric> directed_metric(const Network& network,
                                                      std::vector<Direction> directions);
[[nodiscard]] std::unique_ptr<Metric> euclidean_metric(const Network& network,
                                                       const Shapes& shapes);
/// The resistance between two places if each edge's were its length. One sparse solve per source.
[[nodiscard]] std::unique_ptr<Metric> resistance_metric(const Network& network);

}  // namespace lnet
