#pragma once

#include <compare>

#include "methods/rho/spread.hpp"

// The intensity as a function of one covariate (Baddeley et al. 2021, section 6).
namespace lnet {

enum class RhoMethod { ratio, reweight };

struct RhoCurve {
    std::vector<double> rho, lower, upper;  ///< missing where no road has such a value
};

/// An event's value or, for an event on a vertex, that of one arm with its share of the event.
struct EventValue {
    double value = 0.0, share = 1.0;

    // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 takes the implied 0 for a pointer
    auto operator<=>(const EventValue&) const = default;
};

/// With pointwise 95% bands, for a variance `design_effect` times that of independent events. They
/// allow for the bias of the reweighted estimate, and are then widened to hold it.
[[nodiscard]] RhoCurve estimate_rho(const Spread& spread, std::span<const EventValue> at_events,
                                    std::span<const double> z, double bandwidth, RhoMethod method,
                                    double design_effect = 1.0);

/// Silverman's rule for the events' values, which must be in order.
[[nodiscard]] double rho_bandwidth(const Spread& spread, std::span<const EventValue> at_events);

/// How far some shares are from being uniform on [0, 1].
struct Uniformity {
    explicit Uniformity(std::vector<double> shares);

    double mean = 0.0, berman_z2 = 0.0, kolmogorov = 0.0, cramer = 0.0, anderson = 0.0;
};

// Asymptotic upper tail probabilities.
[[nodiscard]] double kolmogorov_tail(double scaled);
[[nodiscard]] double cramer_tail(double value);
[[nodiscard]] double anderson_tail(double value);

}  // namespace lnet
