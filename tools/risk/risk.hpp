#pragma once

#include "context/context.hpp"
#include "safety/options.hpp"

namespace lnet::risk {

struct Options {
    safety::Options study;
    std::optional<int> backtest;  ///< the first day that is held back, from 1970-01-01
    std::optional<double> lixel;
};

[[nodiscard]] Findings analyse(const Document& document, const Options& options, Context& context);

}  // namespace lnet::risk
