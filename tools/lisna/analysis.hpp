#pragma once

#include <string>
#include <vector>

#include "cli/tool.hpp"
#include "methods/lisna/intensity.hpp"
#include "methods/lisna/weights.hpp"

namespace lnet {

struct LisnaRequest {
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

    [[nodiscard]] std::string table() const { return on_edges ? "edges" : "vertices"; }
};

[[nodiscard]] cli::Findings analyse_association(cli::Tool& tool, const Document& document,
                                                const LisnaRequest& request,
                                                const cli::MonteCarlo& monte_carlo);

}  // namespace lnet
