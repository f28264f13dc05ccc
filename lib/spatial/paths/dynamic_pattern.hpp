#pragma once

#include <set>
#include <vector>

#include "paths/bounded_search.hpp"

namespace lnet {

/// Events that come and go, and how many are within a fixed distance of a place.
class DynamicPattern {
public:
    DynamicPattern(const Network& network, double radius);

    void add(Location event);
    void remove(Location event);
    struct Member {
        Location location;
        double distance;
    };
    /// Leaves out any at the place itself. The result lasts until the next call.
    [[nodiscard]] std::span<const Member> near(Location place);
    [[nodiscard]] std::size_t count_near(Location place) { return near(place).size(); }

private:
    BoundedSearch search_;
    double radius_;
    std::multiset<Location> events_;
    std::vector<std::uint32_t> on_edge_;
    std::vector<Member> near_;
};

}  // namespace lnet
