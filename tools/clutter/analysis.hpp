#pragma once

#include <string>

#include "cli/tool.hpp"
#include "methods/clutter/clutter.hpp"

namespace lnet {

struct ClutterRequest {
    ClutterOptions options;
    std::string background;
};

[[nodiscard]] cli::Findings analyse_clutter(cli::Tool& tool, const Document& document,
                                            ClutterRequest request,
                                            const cli::MonteCarlo& monte_carlo);

}  // namespace lnet
