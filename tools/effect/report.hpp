#pragma once

#include "years.hpp"

// The words of the report, and the keys of the summary that go with them.
namespace lnet::effect {

[[nodiscard]] std::string ratio_text(const Ratio& ratio);
/// Either limit may be infinite. Without `text`, they have two decimals.
[[nodiscard]] std::string interval_text(double lower, double upper, std::string (*text)(double));
[[nodiscard]] std::string interval_text(double lower, double upper);

void describe_effect(const safety::Study& study, const Design& design, const Evaluation& found,
                     Findings& findings);
/// What traffic by year and a daily series have to do with it, if the study has them.
void describe_traffic(const safety::Study& study, const Design& design, const Evaluation& found,
                      Findings& findings);
/// How the places were chosen, and what difference that makes.
void describe_choice(const Evaluation& found, std::optional<Days> chosen_on, Findings& findings);
/// The treated places' share of accidents, by years from the works.
void describe_years(const Years& years, Findings& findings);
void describe_surroundings(const Design& design, const Ratio& treated, Unit unit,
                           Findings& findings);

}  // namespace lnet::effect
