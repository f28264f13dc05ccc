#pragma once

#include <optional>
#include <string>

#include "cli/tool.hpp"
#include "methods/kfunc/k_function.hpp"
#include "montecarlo/envelope.hpp"

namespace lnet {

struct KRequest {
    KOptions options;
    std::optional<double> r_max;
    std::string lambda;
    EnvelopeOptions envelope;
};

[[nodiscard]] cli::Findings analyse_k(cli::Tool& tool, const Document& document, KRequest request,
                                      const cli::MonteCarlo& monte_carlo);

}  // namespace lnet
