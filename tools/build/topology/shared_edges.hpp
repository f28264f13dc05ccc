#pragma once

#include <vector>

#include "ingest/road_lines.hpp"
#include "network/shapes.hpp"

namespace lnet {

/// An edge as a part of a line that was dropped for repeating it.
struct SharedEdge {
    EdgeId edge = 0;
    Origin origin;
};

/// The edges that lie along the duplicates, within `width`, in the edges' order.
[[nodiscard]] std::vector<SharedEdge> find_shared_edges(const Shapes& shapes,
                                                        const Network& network,
                                                        const RoadLines& duplicates, double width);

}  // namespace lnet
