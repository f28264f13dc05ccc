#pragma once

#include "design.hpp"

namespace lnet::effect {

/// What an accident count before the works would come to over the period after, with no change.
[[nodiscard]] double carried_forward(const Outcome& outcome, const TreatedSite& dates);

/// A row for each of `works`. The outcomes are those of `studied`, which point into them. With the
/// cost of an accident it has the yearly cost and saving too.
[[nodiscard]] Table place_table(const Roads& roads, std::span<const Work> works,
                                std::span<const Work* const> studied, const Evaluation& found,
                                std::optional<double> cost);
[[nodiscard]] Table place_lines(const Units& units, std::span<const Work> works);

}  // namespace lnet::effect
