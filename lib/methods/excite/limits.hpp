#pragma once

#include "methods/excite/excitation.hpp"

// How far and how late to look for secondary events. The fitted share counts only those within
// these limits, and the work grows with both.
namespace lnet::excite {

struct Limit {
    double value = 0.0;
    /// The range within which it may be changed; both are `value` if the user stated it.
    double least = 0.0, most = 0.0;
};

struct Limits {
    Limit r_max, t_max;
};

/// Whether enough secondary events lie beyond a limit to make the share's interval miss.
[[nodiscard]] bool is_cut_in_space(const Excitation& fit, double r_max);
[[nodiscard]] bool is_cut_in_time(const Excitation& fit, double t_max);

/// A fit, and the limits at which it was made.
struct LimitedFit {
    Limits limits;
    Vicinity vicinity;
    Excitation fit;
};

/// Lowers the limits until the work is affordable, and fits. With `widens`, a limit that cuts off
/// secondary events is then raised and the fit repeated, as long as that is affordable.
[[nodiscard]] LimitedFit fit_within_limits(const Network& network, std::span<const Location> events,
                                           const Timeline& timeline, Limits limits, bool widens,
                                           EventDates dates = {});

}  // namespace lnet::excite
