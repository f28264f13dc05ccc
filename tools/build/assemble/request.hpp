#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "positions/event_request.hpp"

namespace lnet {

class Document;

struct RoadRequest {
    std::string path, layer, crs, where;
    std::string oneway, oneway_values;
    double join = 0.0;
    bool node_crossings = false;
    std::string level, end_levels;
    std::string opened, closed;  ///< columns of dates
    bool literal = false;        ///< see Context::literal
};

struct BuildRequest {
    RoadRequest roads;
    EventRequest events;
    bool largest_component = false;
    std::vector<std::string> covariates, junction_covariates, series;
    std::optional<double> link_distance;
    std::vector<std::string> estimates;  ///< columns of edges whose gaps are to be filled
    /// Is shown the roads once they are read, and may throw to stop the build.
    std::function<void(const Document&)> inspect_roads;
};

}  // namespace lnet
