#include "metrics/dated_paths.hpp"

#include <tuple>

#include "paths/nearest_source.hpp"

namespace lnet {

DatedPaths::DatedPaths(const ChangingRoads& roads, const PathGraph& graph,
                       std::vector<Direction> directions)
    : roads_(roads), graph_(graph), directions_(std::move(directions)) {
    std::vector<Location> ends;
    for (EdgeId edge = 0; edge < graph.network.edge_count(); ++edge) {
        if (!roads.changes(edge)) continue;
        ends.push_back({edge, 0.0});
        ends.push_back({edge, graph.network.edge(edge).length});
    }
    clearance_ = nearest_source(graph.network, ends).distance;
}

double DatedPaths::clearance(Location place) const {
    if (roads_.changes(place.edge)) return 0.0;
    const Edge& edge = graph_.network.edge(place.edge);
    const double offset = graph_.locate(place).offset;
    return std::min(clearance_[edge.from] + offset, clearance_[edge.to] + (edge.length - offset));
}

DatedFinderFactory DatedPaths::finders(const Sites& sites, double radius) const {
    const auto filed =
        std::make_shared<const FiledSites>(graph_.network, graph_.locate(sites.locations));
    return [this, &sites, filed, radius] {
        return std::make_unique<DatedFinder>(
            OpenSearch(roads_, graph_.network, radius, directions_), graph_, sites, filed);
    };
}

Groups<std::uint32_t> EventDates::members(const Sites& sites) const {
    Groups<std::uint32_t> all = sites.members();
    for (std::size_t site = 0; site < all.size(); ++site) {
        std::ranges::sort(all[site], {}, [&](std::uint32_t event) {
            return std::tuple(days[event].first, days[event].last, event);
        });
    }
    return all;
}

}  // namespace lnet
