#pragma once

#include <string>
#include <vector>

#include "context/context.hpp"
#include "methods/lisna/intensity.hpp"
#include "methods/lisna/weights.hpp"

namespace lnet::lisna {

struct Options {
    bool on_edges = false;
    Averaging averaging = Averaging::mean;
    EdgeKind kind = EdgeKind::all;
    std::string value;
    std::size_t order = 1, lags = 4, hops = 0;
    bool cumulative = false, moments = false;
    WeightStyle style = WeightStyle::row;
    std::vector<std::string> sets;
    std::string by;
    double alpha = 0.05;
    MonteCarlo monte_carlo{.replicates = {.count = 999}};

    [[nodiscard]] std::string table() const { return on_edges ? "edges" : "vertices"; }
};

[[nodiscard]] Findings analyse(const Document& document, const Options& request, Context& context);

}  // namespace lnet::lisna
