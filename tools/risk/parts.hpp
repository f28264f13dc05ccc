#pragma once

#include "network/surface.hpp"
#include "safety/study.hpp"

// The parts of lnet-risk's findings.
namespace lnet::risk {

/// What traffic by year and daily series do to the forecast, if the study has them.
void describe_conditions(const safety::Study& study, const Forecast& forecast, Findings& findings);

/// The tables `terms` and `cure`, the overdispersion, and the same in words.
void add_model_summary(const safety::Study& study, const Forecast& forecast, Findings& findings);

/// The table `backtest`: how well the map, counting and a density predicted the later events.
void add_backtest(const safety::Study& study, const Surface& map,
                  std::span<const std::uint32_t> later, Findings& findings, const Warn& warn);

}  // namespace lnet::risk
