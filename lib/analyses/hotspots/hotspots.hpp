#pragma once

#include "columns/marks.hpp"
#include "context/context.hpp"

namespace lnet::hotspots {

struct Options {
    std::string name, weight, exposure, road_class, id, previous;
    std::string rank = "excess";
    MarkChoice type;
    std::optional<double> junction_radius, window;
    std::optional<std::size_t> months, top;
    std::optional<int> until;
    double alpha = 0.05;
    MonteCarlo monte_carlo{.replicates = {.count = 999}};
};

[[nodiscard]] Findings analyse(const Document& document, const Options& request, Context& context);

}  // namespace lnet::hotspots
