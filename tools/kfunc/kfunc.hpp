#pragma once

#include <optional>
#include <string>

#include "base/names.hpp"
#include "columns/marks.hpp"
#include "context/context.hpp"
#include "methods/kfunc/k_function.hpp"
#include "network/regions.hpp"

namespace lnet::kfunc {

enum class KStatistic { k, pcf, cross, dot, connect, j };
inline const Names<KStatistic> k_statistics{
    {"k", KStatistic::k},     {"pcf", KStatistic::pcf},         {"cross", KStatistic::cross},
    {"dot", KStatistic::dot}, {"connect", KStatistic::connect}, {"j", KStatistic::j}};

struct Options {
    KStatistic stat = KStatistic::k;
    KOptions options;  ///< its r_max and steps are set from those below
    std::optional<double> r_max, bandwidth, lambda_min, t_max;
    std::optional<std::size_t> steps, grid;
    std::size_t t_steps = 10;
    std::string metric = "path", lambda;
    MarkChoice marks;
    bool local = false;
    EnvelopeOptions envelope;
    MonteCarlo monte_carlo;
    std::optional<double> t_bandwidth = {};
    bool expects_exactly = false;  ///< the uncorrected K's expectation is never from a sample
    Regions regions;

    [[nodiscard]] bool is_smoothed() const {
        return stat == KStatistic::pcf || stat == KStatistic::connect;
    }
    [[nodiscard]] bool is_cumulative() const { return !is_smoothed() && stat != KStatistic::j; }
};

[[nodiscard]] Findings analyse(const Document& document, const Options& given, Context& context);

}  // namespace lnet::kfunc
