#pragma once

#include <set>
#include <vector>

#include "paths/bounded_search.hpp"

namespace lnet {

/// Events that come and go, and how many are within a fixed distance of a place.
class Crowd {
public:
    Crowd(const Network& network, double radius);

    void add(Location event);
    void remove(Location event);
    /// Leaves out any at the place itself.
    [[nodiscard]] std::size_t count_near(Location place);

private:
    BoundedSearch search_;
    double radius_;
    std::multiset<Location> events_;
    std::vector<std::uint32_t> on_edge_;
};

}  // namespace lnet
