#pragma once

#include <optional>

#include "context/context.hpp"

namespace lnet::excite {

struct Options {
    std::optional<double> r_max;
    std::optional<double> t_max;  ///< in days
    MonteCarlo monte_carlo{.replicates = {.count = 199}};
};

[[nodiscard]] Findings analyse(const Document& document, const Options& options, Context& context);

}  // namespace lnet::excite
