#pragma once

#include <set>
#include <vector>

#include "paths/bounded_search.hpp"

namespace lnet {

/// A pattern with insertion and removal, which finds the events within a fixed distance of a place.
class DynamicPattern {
public:
    DynamicPattern(const Network& network, double radius);

    void add(Location event);
    void remove(Location event);
    struct NearbyEvent {
        Location location;
        double distance;
    };
    /// Leaves out any at the place itself. The result lasts until the next call.
    [[nodiscard]] std::span<const NearbyEvent> near(Location place);
    [[nodiscard]] std::size_t count_near(Location place) { return near(place).size(); }

private:
    BoundedSearch search_;
    double radius_;
    std::multiset<Location> events_;
    std::vector<std::uint32_t> on_edge_;
    std::vector<NearbyEvent> near_;
};

}  // namespace lnet
