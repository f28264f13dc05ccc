#pragma once

#include <string>

#include "context/context.hpp"
#include "methods/clutter/clutter.hpp"

namespace lnet::clutter {

struct Options {
    ClutterOptions options;
    std::string background;
    MonteCarlo monte_carlo;
    std::optional<double> duration = {};  ///< in days; if given, features are in space and time
    bool states_components = false;       ///< so that the fit has that many, whatever the evidence
};

[[nodiscard]] Findings analyse(const Document& document, const Options& given, Context& context);

}  // namespace lnet::clutter
