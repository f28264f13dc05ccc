#pragma once

#include <array>

#include "methods/effect/sample.hpp"

// How the treated sites were chosen. A choice by record picks bad luck, which ends by itself; a
// choice by knowledge of the true rates picks none. The two can be told apart in two ways.
// Knowledge shows as much in any year's count as in another's, while a record is of some years
// only. And no knowledge can separate the counts as sharply as a cut by count does.
namespace lnet::effect {

/// The mixes that are tried: the part of knowledge in the choice, the rest being the record.
inline constexpr std::array knowledge_steps{0.0, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 1.0};

struct Choice {
    /// For each of knowledge_steps, its deviance above the best. Infinite for one ruled out.
    std::array<double, knowledge_steps.size()> deviance{};
    /// The record that best explains the choice, for each sample and each of its members.
    std::vector<std::vector<Days>> record;

    /// The posterior mean. Record alone, knowledge alone and a mix start with equal chances.
    [[nodiscard]] double knowledge() const;
};

/// `chosen_on` is the period on whose record the sites were chosen, if that is known. An empty one
/// says that no record was used.
[[nodiscard]] Choice infer_choice(std::span<const Sample> samples, std::optional<Days> chosen_on);

}  // namespace lnet::effect
