#include "methods/excite/limits.hpp"

namespace lnet::excite {
namespace {

/// Chance alone seldom gives a likelihood ratio above this. Below it, the fitted scales are noise.
constexpr double least_evidence = 12.0;

/// A bias of a third of the standard error takes a 95% interval down to 94%.
bool biases_share(const Excitation& fit, double part_beyond) {
    const double standard_error = (fit.share.upper - fit.share.lower) / 4.0;
    return fit.likelihood_ratio > least_evidence &&
           part_beyond * fit.share.value > standard_error / 3.0;
}

/// Narrows the distance by round steps and then the delay, until `fits` holds or neither can move.
template <typename Fits>
bool narrow(Limits& limits, const Fits& fits) {
    auto& [r_max, t_max] = limits;
    while (!fits(limits)) {
        if (const double lower = round_down_nicely(0.99 * r_max.value); lower >= r_max.least) {
            r_max.value = lower;
        } else if (t_max.value / 2.0 >= t_max.least) {
            t_max.value /= 2.0;
        } else {
            return false;
        }
    }
    return true;
}

}  // namespace

bool is_cut_in_space(const Excitation& fit, double r_max) {
    // As in a grid, where the road at a distance grows in proportion to it.
    return biases_share(fit, std::exp(-std::pow(r_max / fit.radius.value, 2) / 2.0));
}

bool is_cut_in_time(const Excitation& fit, double t_max) {
    return biases_share(fit, std::exp(-t_max / fit.delay.value));
}

LimitedFit fit_within_limits(const Network& network, std::span<const Location> events,
                             const Timeline& timeline, Limits limits, bool widens,
                             EventDates dates) {
    const Sites sites = find_sites(network, events);
    bool is_needed = false;
    const auto fits = [&](const Limits& tried) {
        return is_affordable(network, sites, timeline, tried.r_max.value, tried.t_max.value,
                             is_needed);
    };
    narrow(limits, fits);  // if that fails, Vicinity decides, and names the flag
    is_needed = true;
    for (;;) {
        Vicinity vicinity(network, events, limits.r_max.value, dates);
        Excitation fit = fit_excitation({vicinity, timeline, limits.t_max.value});
        const auto raised = [](Limit limit, double factor) {
            limit.least = limit.value = std::min(limit.most, factor * limit.value);
            return limit;
        };
        const bool is_late =
            is_cut_in_time(fit, limits.t_max.value) && limits.t_max.value < limits.t_max.most;
        const bool is_far =
            is_cut_in_space(fit, limits.r_max.value) && limits.r_max.value < limits.r_max.most;
        Limits wider{raised(limits.r_max, is_far ? 2.0 : 1.0),
                     raised(limits.t_max, is_late ? 4.0 : 1.0)};
        // A longer delay can be afforded by cutting a distance limit that is wider than needed.
        if (!is_far) wider.r_max.least = std::max(limits.r_max.least, 4.0 * fit.radius.value);
        if (!widens || !(is_late || is_far) || !narrow(wider, fits))
            return {limits, std::move(vicinity), std::move(fit)};
        limits = wider;
    }
}

}  // namespace lnet::excite
