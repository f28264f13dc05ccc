#pragma once

#include "base/names.hpp"
#include "context/context.hpp"
#include "methods/rho/reduction.hpp"
#include "methods/rho/rho.hpp"

namespace lnet::rho {

[[nodiscard]] inline Names<Reduction> reduction_names() {
    return {{"adjusted", Reduction::adjusted},
            {"dr", Reduction::dr},
            {"sir", Reduction::sir},
            {"save", Reduction::save}};
}

struct Options {
    std::string covariate;  ///< or a formula of several, which starts with ~
    RhoMethod method = RhoMethod::ratio;
    std::optional<double> bandwidth;
    std::size_t steps = 100;
    MonteCarlo monte_carlo;
    bool may_simulate = false;  ///< unasked, where the limiting tails would not hold
    std::optional<Reduction> reduction;
    std::optional<std::size_t> indices;
};

[[nodiscard]] Findings analyse(const Document& document, const Options& request, Context& context);

}  // namespace lnet::rho
