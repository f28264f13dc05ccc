#pragma once

#include "years.hpp"

// The words of the report, and the keys of the summary that go with them.
namespace lnet::effect {

[[nodiscard]] std::string ratio_text(const Ratio& ratio);

void describe_effect(const safety::Study& study, const Design& design, const Evaluation& found,
                     Findings& findings);
/// How the places were chosen, and what difference that makes.
void describe_choice(const Evaluation& found, std::optional<Days> chosen_on, Findings& findings);
/// The treated places' share of accidents, by years from the works.
void describe_years(const Years& years, Findings& findings);
void describe_surroundings(const Design& design, Unit unit, Findings& findings);

}  // namespace lnet::effect
