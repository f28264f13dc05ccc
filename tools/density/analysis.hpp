#pragma once

#include <optional>
#include <string>

#include "cli/tool.hpp"
#include "inputs/marks.hpp"
#include "methods/density/estimate.hpp"

namespace lnet {

struct DensityRequest {
    Smoothing smoothing;
    std::optional<double> bandwidth, penalty, lixel, time_bandwidth;
    std::optional<std::pair<double, double>> cv_range;
    bool cross_validates = false, adaptive = false, leaves_out = false;
    std::string weight, at, smooth, exposure, by;
    MarkChoice marks;
};

[[nodiscard]] cli::Findings analyse_density(cli::Tool& tool, Document& document,
                                            DensityRequest request,
                                            const cli::MonteCarlo& monte_carlo);

}  // namespace lnet
