#pragma once

#include "methods/risk/accidents.hpp"

// What one place's record says of the ways in which it might be an outlier. An excess that recurs
// throughout the period is likely to last. One that came in a short spell is not.
namespace lnet::risk {

/// An outlier's ratio to the typical rate is a mixture of gamma distributions, with these means.
inline constexpr std::array outlier_ratios{3.0, 6.0, 12.0, 24.0, 48.0, 96.0, 192.0};
inline constexpr double ratio_shape = 8.0;
/// It lasts for an exponential time, which ends at one of these rates for each period.
inline constexpr std::array ending_rates{0.0, 0.8, 4.0};
inline constexpr std::size_t outlier_types = outlier_ratios.size() * ending_rates.size();

/// By ratio, and within that by ending rate.
using ByType = std::array<double, outlier_types>;

struct Evidence {
    /// The likelihood over exp(log_scale), and that times each moment of the ratio to come. The
    /// likelihood is on the scale of lognormal_evidence.
    ByType likelihood{}, ratio{}, square{};
    double log_scale = 0.0;
};

/// The runs of the period's parts in which an outlier may have been raised.
class Spells {
public:
    /// All the accidents, which give each part's share of what is due. With no times, there is
    /// one spell, and it lasts.
    explicit Spells(std::span<const Accident> accidents);

    /// Of a place's accidents, summed over the spells. Outside its spell, it has the
    /// overdispersion.
    [[nodiscard]] Evidence evidence(std::span<const Accident> accidents, double due,
                                    double overdispersion) const;
    /// The chance that an outlier of each type has at least so many accidents.
    [[nodiscard]] ByType chance_of(std::size_t least, double due) const;

private:
    struct Spell {
        Run parts;
        double share = 0.0;  // of all accidents
        // By ending rate: its prior chance, and the share of the next period that it lasts into.
        std::array<double, ending_rates.size()> chance{}, ahead{};
    };

    ByPart shares_{};
    std::vector<Spell> spells_;
};

}  // namespace lnet::risk
