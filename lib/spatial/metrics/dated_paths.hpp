#pragma once

#include "metrics/ray_finder.hpp"
#include "paths/open_search.hpp"

// Distances on a network that changes. From an event they are along the roads that were open at its
// date, so each event has one disc, and geometric corrections hold as they stand. From the other
// event of a pair the distance may differ.
namespace lnet {

using DatedFinder = RayFinder<OpenSearch>;
using DatedFinderFactory = std::function<std::unique_ptr<DatedFinder>()>;

class DatedPaths {
public:
    /// The roads and the graph's networks must outlive it. `directions` may be empty.
    DatedPaths(const ChangingRoads& roads, const PathGraph& graph,
               std::vector<Direction> directions = {});
    /// By the shortest path.
    explicit DatedPaths(const ChangingRoads& roads)
        : DatedPaths(roads, {roads.network(), roads.network(), {}}) {}

    [[nodiscard]] const ChangingRoads& roads() const { return roads_; }
    /// How far it is to the nearest road that changes. Short of that, dates do not matter.
    [[nodiscard]] double clearance(Location place) const;
    [[nodiscard]] bool matter_within(Location place, double radius) const {
        return clearance(place) <= radius + 4.0 * graph_.network.tolerance(radius);
    }
    /// As Metric::finders.
    [[nodiscard]] DatedFinderFactory finders(const Sites& sites, double radius) const;

private:
    const ChangingRoads& roads_;
    PathGraph graph_;
    std::vector<Direction> directions_;
    std::vector<double> clearance_;  // of each vertex
};

/// The dates of some events, if the roads change.
struct EventDates {
    const DatedPaths* paths = nullptr;
    std::span<const Days> days = {};

    explicit operator bool() const { return paths != nullptr; }
    /// The events of each site, in order of date.
    [[nodiscard]] Groups<std::uint32_t> members(const Sites& sites) const;

    /// For the events of one place, calls visit(find(), some) for each run of them that has the
    /// same roads within the reach of find(), which must use the finder.
    template <typename Find, typename Visit>
    void for_each_run(DatedFinder& finder, std::span<const std::uint32_t> events, const Find& find,
                      const Visit& visit) const {
        while (!events.empty()) {
            finder.search().set_date(days[events.front()]);
            const std::span<Pair> pairs = find();
            std::size_t run = 1;
            while (run < events.size() && finder.search().holds_for(days[events[run]])) ++run;
            visit(pairs, events.first(run));
            events = events.subspan(run);
        }
    }
};

}  // namespace lnet
