#pragma once

#include <optional>
#include <string>

#include "cli/tool.hpp"

namespace lnet {

struct DistanceRequest {
    std::optional<std::size_t> nearest;
    std::optional<double> within, lixel;
    bool pairs = false;
    std::string targets, metric = "path";
};

[[nodiscard]] cli::Findings list_distances(cli::Tool& tool, Document& document,
                                           DistanceRequest request);

}  // namespace lnet
