#include <optional>
#include <utility>

#include "metrics/metric.hpp"
#include "network/scale.hpp"
#include "paths/neighbour_sweep.hpp"
#include "paths/perimeter.hpp"
#include "paths/search_cache.hpp"
#include "paths/tiling.hpp"

namespace lnet {
namespace {

/// A network whose lengths are the costs, and the length of road per unit of cost on each edge.
struct Costs {
    Network network;
    std::vector<double> jacobian;
};

Costs priced(const Network& roads, std::span<const double> costs) {
    std::vector<Edge> edges = roads.edges();
    std::vector<double> jacobian;
    for (EdgeId id = 0; id < edges.size(); ++id)
        jacobian.push_back(std::exchange(edges[id].length, costs[id]) / costs[id]);
    // The vertices set the size of rounding errors, and so must be to the scale of the costs.
    const double scale = accurate_sum(costs) / roads.total_length();
    std::vector<Point> vertices = roads.vertices();
    for (Point& vertex : vertices) vertex = {vertex.x * scale, vertex.y * scale};
    return {{std::move(vertices), std::move(edges)}, std::move(jacobian)};
}

class PathMetric : public Metric {
public:
    using Metric::Metric;
    PathMetric(const Network& roads, std::span<const double> costs)
        : Metric(roads), costs_(priced(roads, costs)) {}

    [[nodiscard]] const Network& graph() const { return costs_ ? costs_->network : network(); }
    [[nodiscard]] std::span<const double> jacobian() const {
        return costs_ ? costs_->jacobian : std::span<const double>{};
    }
    [[nodiscard]] Location on_graph(Location at) const {
        return costs_ ? Location{at.edge, at.offset / network().edge(at.edge).length *
                                              graph().edge(at.edge).length}
                      : at;
    }

    [[nodiscard]] FinderFactory finders(const Sites& sites, double radius) const override;

    [[nodiscard]] std::vector<double> to_nearest(std::span<const Location> places,
                                                 std::span<const Location> targets) const override {
        std::vector<Location> seeds;
        for (const Location target : targets) seeds.push_back(on_graph(target));
        const Tiling tiling(graph(), seeds);
        std::vector<double> distances;
        for (const Location place : places)
            distances.push_back(tiling.distance_to_seed(on_graph(place)));
        return distances;
    }

    [[nodiscard]] bool is_shortest_path() const override { return !costs_; }
    [[nodiscard]] double usual_radius() const override { return default_r_max(graph()); }

    void expect_searches_from(double radius, double count,
                              std::span<const Location> sample) override {
        if (!costs_ && count >= 5.0)
            cache_.emplace(network(), radius, searches_by_edge(network(), count, sample));
    }
    /// Null unless it is stored as far as the radius, and a search would have far to go.
    [[nodiscard]] const StoredSearch* stored(Location source, double radius) const {
        if (!cache_ || radius > cache_->radius()) return nullptr;
        const double to_end =
            std::min(source.offset, network().edge(source.edge).length - source.offset);
        return to_end < 0.6 * radius ? cache_->find(source.edge) : nullptr;
    }

private:
    std::optional<Costs> costs_;
    std::optional<SearchCache> cache_;
};

struct IndexedSites {
    IndexedSites(const PathMetric& metric, Sites on_roads)
        : sites(moved(metric, std::move(on_roads))), index(metric.graph(), sites.locations) {}

    static Sites moved(const PathMetric& metric, Sites sites) {
        for (Location& site : sites.locations) site = metric.on_graph(site);
        return sites;
    }

    Sites sites;
    SiteIndex index;
};

/// The perimeter counts in whole numbers unless edges have costs.
template <typename Count>
class PathPairFinder : public PairFinder {
public:
    PathPairFinder(const PathMetric& metric, std::shared_ptr<const IndexedSites> sites,
                   double radius)
        : metric_(metric),
          sites_(std::move(sites)),
          search_(metric.graph(), radius),
          perimeter_(metric.jacobian()) {}

    std::span<Pair> within(Location source, double radius, Weighing weighing) override {
        const StoredSearch* const stored = metric_.stored(source, radius);
        find_neighbours(source, radius, stored);
        as_pairs(neighbours_);
        if (weighing == Weighing::none || pairs_.empty()) return pairs_;
        if (stored != nullptr && stored->is_quicker(search_, pairs_.size()))
            return weighed_by(*stored, radius);
        if (pairs_.size() > 1 || pairs_[0].distance > 0.0) {
            stored != nullptr ? perimeter_.build(search_, stored->steps())
                              : perimeter_.build(search_);
        }
        for (Pair& pair : pairs_)
            pair.weight = 1.0 / (pair.distance > 0.0 ? perimeter_.count(pair.distance)
                                                     : perimeter_.at_source(search_));
        return pairs_;
    }

    std::span<Pair> nearest(Location source, std::size_t events) override {
        if (!sweep_) sweep_.emplace(metric_.graph(), sites_->sites);
        return as_pairs(sweep_->run(metric_.on_graph(source), events));
    }

    [[nodiscard]] double tolerance() const override { return search_.tolerance(); }

private:
    void find_neighbours(Location source, double radius, const StoredSearch* stored) {
        if (stored == nullptr) {
            search_.run(metric_.on_graph(source), radius);
        } else if (stored->vertices().size() == metric_.graph().vertex_count() &&
                   sites_->index.has_few_sites() &&
                   sites_->sites.size() <= stored->vertices().size()) {
            search_.recall(source, radius, {});
            return sites_->index.find_by_table(search_, stored->vertices(), neighbours_);
        } else {
            search_.recall(source, radius, stored->vertices());
        }
        sites_->index.find(search_, neighbours_);
    }

    /// Sources mostly come in the order of the sites.
    [[nodiscard]] StoredSearch::Reading next_reading(double radius) const {
        if (!sites_->index.has_few_sites()) return {};
        const std::vector<Location>& sites = sites_->sites.locations;
        const auto next = std::upper_bound(sites.begin(), sites.end(), search_.source());
        const StoredSearch* const stored =
            next == sites.end() ? nullptr : metric_.stored(*next, radius);
        return stored == nullptr ? StoredSearch::Reading{} : stored->reading_from(next->offset);
    }

    std::span<Pair> weighed_by(const StoredSearch& stored, double radius) {
        counts_.resize(pairs_.size());
        for (std::size_t at = 0; at < pairs_.size(); ++at) counts_[at] = pairs_[at].distance;
        stored.count_perimeters(search_, counts_, next_reading(radius));
        for (std::size_t at = 0; at < pairs_.size(); ++at)
            pairs_[at].weight =
                1.0 / (pairs_[at].distance > 0.0 ? counts_[at] : perimeter_.at_source(search_));
        return pairs_;
    }

    std::span<Pair> as_pairs(std::span<const Neighbour> neighbours) {
        pairs_.resize(neighbours.size());
        for (std::size_t at = 0; at < pairs_.size(); ++at) {
            pairs_[at] = {
                neighbours[at].distance > search_.tolerance() ? neighbours[at].distance : 0.0, 1.0,
                neighbours[at].site};
        }
        return pairs_;
    }

    const PathMetric& metric_;
    std::shared_ptr<const IndexedSites> sites_;
    BoundedSearch search_;
    BasicPerimeter<Count> perimeter_;
    std::optional<NeighbourSweep> sweep_;
    std::vector<Neighbour> neighbours_;
    std::vector<Pair> pairs_;
    std::vector<double> counts_;
};

FinderFactory PathMetric::finders(const Sites& sites, double radius) const {
    return [this, indexed = std::make_shared<const IndexedSites>(*this, sites),
            radius]() -> std::unique_ptr<PairFinder> {
        if (costs_) return std::make_unique<PathPairFinder<double>>(*this, indexed, radius);
        return std::make_unique<PathPairFinder<int>>(*this, indexed, radius);
    };
}

}  // namespace

std::unique_ptr<Metric> path_metric(const Network& network) {
    return std::make_unique<PathMetric>(network);
}

std::unique_ptr<Metric> cost_metric(const Network& network, std::span<const double> costs) {
    return std::make_unique<PathMetric>(network, costs);
}

}  // namespace lnet
