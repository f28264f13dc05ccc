#pragma once

#include <optional>
#include <string>

#include "cli/tool.hpp"

namespace lnet {

enum class DensityMethod { heat };

struct DensityRequest {
    DensityMethod method = DensityMethod::heat;
    std::optional<double> bandwidth;
    std::optional<double> lixel;
    std::string weight;
};

[[nodiscard]] cli::Findings analyse_density(cli::Tool& tool, Document& document,
                                            const DensityRequest& request);

}  // namespace lnet
