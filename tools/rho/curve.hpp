#pragma once

#include "nulls/null_model.hpp"
#include "rho.hpp"

// What the analyses of one covariate and of an index share.
namespace lnet::rho {

[[nodiscard]] inline Location end_of(const Arc& arm) {
    return {arm.edge(), arm.is_forward() ? 0.0 : arm.length};
}

/// An event on a vertex belongs to each arm alike, whichever edge it was put on.
[[nodiscard]] std::vector<Location> on_random_arms(const Network& network,
                                                   std::span<const Location> events, Rng& rng);

/// The design effect that the `affected` figures allow for. A null that the user stated gets none,
/// unless it is an intensity, which only sets the baseline for the covariate.
[[nodiscard]] double allowed_effect(Context& context, const NullModel& null, double found,
                                    bool is_stated, const std::string& affected);

/// Adds the curve, the ROC curve and their summary, for the values of n events, in order.
void add_curve(const Spread& spread, std::span<const EventValue> values, double n,
               const Options& request, double effect, Result& result);

}  // namespace lnet::rho
