#pragma once

#include <optional>
#include <string>

#include "context/context.hpp"

namespace lnet::voronoi {

struct Options {
    std::optional<std::size_t> tiles;
    std::string seeds;
    bool sweep = false;
    std::size_t quadrat_columns = 0, quadrat_rows = 0;
    MonteCarlo monte_carlo;
    bool may_simulate = false;  ///< unasked, where the chi-squared tail would not hold
};

[[nodiscard]] Findings analyse(const Document& document, const Options& given, Context& context);

}  // namespace lnet::voronoi
