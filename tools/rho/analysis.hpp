#pragma once

#include "cli/tool.hpp"
#include "methods/rho/rho.hpp"

namespace lnet {

struct RhoRequest {
    std::string covariate;
    RhoMethod method = RhoMethod::ratio;
    std::optional<double> bandwidth;
    std::size_t steps = 100;
};

[[nodiscard]] cli::Findings analyse_covariate(cli::Tool& tool, const Document& document,
                                              const RhoRequest& request,
                                              const cli::MonteCarlo& monte_carlo);

}  // namespace lnet
