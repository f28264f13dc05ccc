#include "metrics/perimeter_weights.hpp"
#include "metrics/resistance_fields.hpp"
#include "paths/edge_sweep.hpp"
#include "paths/perimeter.hpp"

namespace lnet {
namespace {

class ResistanceMetric : public Metric {
public:
    explicit ResistanceMetric(const Network& network) : Metric(network), tree(network) {}

    [[nodiscard]] FinderFactory finders(const Sites& sites, double radius) const override;

    [[nodiscard]] std::vector<double> to_nearest(std::span<const Location> places,
                                                 std::span<const Location> targets) const override {
        return targets.size() < places.size() ? to_nearest_from_targets(*this, places, targets)
                                              : Metric::to_nearest(places, targets);
    }

    ResistanceTree tree;
};

class ResistanceFinder : public PairFinder {
public:
    ResistanceFinder(const ResistanceMetric& metric, const Sites& sites)
        : tree_(metric.tree),
          network_(metric.network()),
          sites_(sites),
          fields_(metric.tree),
          perimeter_(network_) {
        const std::vector<std::uint32_t> first = first_on_each_edge(network_, sites.locations);
        for (const Road& road : tree_.roads)
            sites_of_road_.emplace_back(first[road.id], first[road.id + 1]);
    }

    std::span<Pair> within(Location source, double radius, Weighing weighing) override {
        const std::span<const NearRoad> near_roads = solve_from(source, radius);
        pairs_.clear();
        for (const NearRoad& near : near_roads) {
            const auto [first, end] = sites_of_road_[near.road];
            for (std::uint32_t site = first; site < end; ++site) {
                const double resistance = between(source, near, sites_.locations[site].offset);
                if (resistance <= radius + tolerance())
                    pairs_.push_back({resistance > tolerance() ? resistance : 0.0, 1.0, site});
            }
        }
        if (weighing == Weighing::none || pairs_.empty()) return pairs_;
        perimeter_.start(pairs_, tolerance());
        for (const NearRoad& near : near_roads) {
            const Road& road = tree_.roads[near.road];
            if (road.id == source.edge) {
                add_arch({road.id, 0.0, source.offset}, road.bend, between(source, near, 0.0), 0.0);
                add_arch({road.id, source.offset, road.length}, road.bend, 0.0,
                         between(source, near, road.length));
            } else {
                add_arch({road.id, 0.0, road.length}, road.bend, near.at_from, near.at_to);
            }
        }
        perimeter_.finish(directions_from(network_, source));
        return pairs_;
    }

    std::span<Pair> nearest(Location source, std::size_t /*events*/) override {
        return within(source, infinity, Weighing::none);
    }
    [[nodiscard]] double tolerance() const final { return tree_.tolerance; }

private:
    using Road = ResistanceTree::Road;
    using NearRoad = ResistanceFields::NearRoad;

    /// Sources mostly come in the order of the sites, so the next of those are solved with it.
    std::span<const NearRoad> solve_from(Location source, double radius) {
        if (const std::size_t lane = fields_.lane_of(source, radius); lane < ResistanceFields::most)
            return fields_.near_roads(lane);
        const auto site =
            std::lower_bound(sites_.locations.begin(), sites_.locations.end(), source);
        const std::span<const Location> rest(site, sites_.locations.end());
        fields_.solve(!rest.empty() && rest[0] == source
                          ? rest.first(std::min(rest.size(), ResistanceFields::most))
                          : std::span<const Location>(&source, 1),
                      radius);
        return fields_.near_roads(0);
    }

    [[nodiscard]] double between(Location source, const NearRoad& near, double offset) const {
        const Road& road = tree_.roads[near.road];
        const double gap = std::abs(offset - source.offset);
        if (road.id == source.edge) return gap + road.bend * gap * gap;
        return near.at_from + (near.at_to - near.at_from) * offset / road.length -
               road.bend * offset * (road.length - offset);
    }

    /// The resistance rises from one or both ends of a stretch to its top.
    void add_arch(const Stretch& stretch, double bend, double first, double last) {
        const double length = stretch.length();
        if (length <= 0.0) return;
        const double slope = (last - first) / length - bend * length;
        const double rise = slope <= 0.0                    ? 0.0
                            : slope >= -2.0 * bend * length ? length
                                                            : slope / (-2.0 * bend);
        const double peak = rise < length ? first + rise * (slope + bend * rise) : last;
        perimeter_.add_arch({std::min(first, last), std::max(first, last), peak,
                             slope * slope - 4.0 * bend * first, 4.0 * bend},
                            {stretch.edge, rise < length ? stretch.start + rise : stretch.end});
    }

    const ResistanceTree& tree_;
    const Network& network_;
    const Sites& sites_;
    std::vector<std::pair<std::uint32_t, std::uint32_t>> sites_of_road_;
    ResistanceFields fields_;
    PerimeterWeights perimeter_;
    std::vector<Pair> pairs_;
};

FinderFactory ResistanceMetric::finders(const Sites& sites, double /*radius*/) const {
    return [this, &sites] { return std::make_unique<ResistanceFinder>(*this, sites); };
}

}  // namespace

std::unique_ptr<Metric> resistance_metric(const Network& network) {
    return std::make_unique<ResistanceMetric>(network);
}

}  // namespace lnet
