#pragma once

#include "context/context.hpp"
#include "methods/rho/rho.hpp"

namespace lnet::rho {

struct Options {
    std::string covariate;
    RhoMethod method = RhoMethod::ratio;
    std::optional<double> bandwidth;
    std::size_t steps = 100;
    MonteCarlo monte_carlo;
    bool may_simulate = false;  ///< unasked, where the limiting tails would not hold
};

[[nodiscard]] Findings analyse(const Document& document, const Options& request, Context& context);

}  // namespace lnet::rho
