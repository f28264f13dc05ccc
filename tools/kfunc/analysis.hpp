#pragma once

#include <optional>
#include <string>

#include "base/names.hpp"
#include "cli/tool.hpp"
#include "inputs/marks.hpp"
#include "methods/kfunc/k_function.hpp"

namespace lnet {

enum class KStatistic { k, pcf, cross, dot, connect, j };
inline const Names<KStatistic> k_statistics{
    {"k", KStatistic::k},     {"pcf", KStatistic::pcf},         {"cross", KStatistic::cross},
    {"dot", KStatistic::dot}, {"connect", KStatistic::connect}, {"j", KStatistic::j}};

struct KRequest {
    KStatistic stat = KStatistic::k;
    KOptions options;
    std::optional<double> r_max, bandwidth, lambda_min, t_max;
    std::optional<std::size_t> grid;
    std::size_t t_steps = 10;
    std::string metric = "path", lambda;
    MarkChoice marks;
    bool local = false;
    EnvelopeOptions envelope;

    [[nodiscard]] bool is_smoothed() const {
        return stat == KStatistic::pcf || stat == KStatistic::connect;
    }
    [[nodiscard]] bool is_cumulative() const { return !is_smoothed() && stat != KStatistic::j; }
};

[[nodiscard]] cli::Findings analyse_k(cli::Tool& tool, const Document& document, KRequest request,
                                      const cli::MonteCarlo& monte_carlo);

}  // namespace lnet
