#pragma once

#include <optional>

#include "columns/marks.hpp"
#include "context/context.hpp"
#include "methods/orient/angles.hpp"

namespace lnet::orient {

enum class Method { neighbour, pairs };

struct FitOptions {
    std::string model;    ///< directional or immigration; if empty, the first if the events cluster
    double width = 18.0;  ///< in degrees, to either side of the direction
};

struct Options {
    Method method = Method::neighbour;
    std::size_t k = 1;
    std::optional<double> bandwidth, r_max;
    PairOptions pairs;
    MarkChoice marks;
    bool cross = false, compare_nulls = false, fit = false;
    FitOptions fitting;
    EnvelopeOptions envelope;
    MonteCarlo monte_carlo{.replicates = {.count = 199}};

    [[nodiscard]] bool compares_types() const { return !marks.mark.empty() && !cross; }
};

[[nodiscard]] Findings analyse(const Document& document, const Options& given, Context& context);

}  // namespace lnet::orient
