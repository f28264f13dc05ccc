#pragma once

#include "streets/units.hpp"

namespace lnet::risk {

struct Accident {
    std::uint32_t cell = 0;
    double time = missing;  ///< from 0 to 1 over the period
};

/// The period is cut into so many equal parts, to see how rates change.
inline constexpr std::size_t period_parts = 6;
using ByPart = std::array<double, period_parts>;

/// The accident must have a time.
[[nodiscard]] inline std::size_t part_of(const Accident& accident) {
    return std::min(period_parts - 1, static_cast<std::size_t>(accident.time * period_parts));
}

[[nodiscard]] std::vector<double> count_by_unit(const Units& units,
                                                std::span<const Accident> accidents);

/// Accidents heap on addresses and mileposts, so within a piece they are taken as
/// Dirichlet-multinomial. This is the concentration for each cell that fits best.
[[nodiscard]] double cell_concentration(const Units& units, std::span<const Accident> accidents);

/// By cell, the posterior mean of its share of its unit's accidents.
[[nodiscard]] std::vector<float> cell_shares(const Units& units,
                                             std::span<const Accident> accidents);

}  // namespace lnet::risk
