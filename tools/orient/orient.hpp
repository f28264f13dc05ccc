#pragma once

#include <optional>

#include "columns/marks.hpp"
#include "context/context.hpp"
#include "methods/orient/angles.hpp"

namespace lnet::orient {

enum class Method { neighbour, pairs };

struct Options {
    Method method = Method::neighbour;
    std::size_t k = 1;
    std::optional<double> bandwidth, r_max;
    PairOptions pairs;
    MarkChoice marks;
    bool cross = false, compare_nulls = false;
    EnvelopeOptions envelope;
    MonteCarlo monte_carlo{.replicates = {.count = 199}};

    [[nodiscard]] bool compares_types() const { return !marks.mark.empty() && !cross; }
};

[[nodiscard]] Findings analyse(const Document& document, const Options& given, Context& context);

}  // namespace lnet::orient
