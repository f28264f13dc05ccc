#pragma once

#include "cli/tool.hpp"
#include "inputs/marks.hpp"

namespace lnet {

struct HotspotRequest {
    std::string name, weight, exposure, road_class, id, previous;
    std::string rank = "excess";
    MarkChoice type;
    std::optional<double> junction_radius, window;
    std::optional<std::size_t> months, top;
    std::optional<int> until;
    double alpha = 0.05;
};

[[nodiscard]] cli::Findings find_hotspots(cli::Tool& tool, const Document& document,
                                          const HotspotRequest& request,
                                          const cli::MonteCarlo& monte_carlo);

}  // namespace lnet
