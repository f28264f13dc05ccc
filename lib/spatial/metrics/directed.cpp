#include "metrics/ray_finder.hpp"

namespace lnet {
namespace {

class OneWaySearch : public BoundedSearch {
public:
    OneWaySearch(const Network& network, double radius, const OneWays& ways)
        : BoundedSearch(network, radius, &ways), directions_(ways.directions) {}

    [[nodiscard]] Direction direction(EdgeId edge) const { return directions_[edge]; }
    [[nodiscard]] bool may_take(EdgeId edge, bool forward) const {
        return allows(directions_[edge], forward);
    }

private:
    std::span<const Direction> directions_;
};

class DirectedMetric : public Metric {
public:
    DirectedMetric(const Network& network, std::vector<Direction> directions)
        : Metric(network), ways_(network, std::move(directions)) {}

    [[nodiscard]] FinderFactory finders(const Sites& sites, double radius) const override {
        const auto filed = std::make_shared<const FiledSites>(network(), sites.locations);
        return [this, &sites, filed, radius] {
            return std::make_unique<RayFinder<OneWaySearch>>(OneWaySearch(network(), radius, ways_),
                                                             PathGraph{network(), network(), {}},
                                                             sites, filed);
        };
    }

    /// If the targets are few, the searches start from them and run against the traffic.
    [[nodiscard]] std::vector<double> to_nearest(std::span<const Location> places,
                                                 std::span<const Location> targets) const override {
        if (as_double(targets.size()) > std::sqrt(as_double(places.size())))
            return Metric::to_nearest(places, targets);
        std::vector<Direction> reversed = ways_.directions;
        for (Direction& way : reversed)
            way = way == Direction::both      ? way
                  : way == Direction::forward ? Direction::backward
                                              : Direction::forward;
        return to_nearest_from_targets(DirectedMetric(network(), std::move(reversed)), places,
                                       targets);
    }

private:
    OneWays ways_;
};

}  // namespace

std::unique_ptr<Metric> directed_metric(const Network& network, std::vector<Direction> directions) {
    return std::make_unique<DirectedMetric>(network, std::move(directions));
}

}  // namespace lnet
