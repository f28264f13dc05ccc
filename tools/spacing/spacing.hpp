#pragma once

#include "context/context.hpp"

namespace lnet::spacing {

struct Options {
    MonteCarlo monte_carlo{.replicates = {.count = 199}};
};

[[nodiscard]] Findings analyse(const Document& document, const Options& options, Context& context);

}  // namespace lnet::spacing
