#pragma once

#include <utility>
#include <vector>

namespace lnet::risk {

/// The chance that an interval is meant to hold what comes.
inline constexpr double interval_level = 0.8;

/// A count to come: Poisson, with a mean that is itself uncertain.
struct Prediction {
    double mean = 0.0;
    double variance = 0.0;  ///< of the mean
    double least = 0.0;     ///< the interval starts no lower

    /// The negative binomial's quantiles. They are whole, so they hold a little more than the
    /// level.
    [[nodiscard]] std::pair<double, double> interval() const;
};

/// The chance that a rate with a gamma prior is above the prior's mean, once a count has been seen.
[[nodiscard]] double chance_above_mean(double count, double mean, double overdispersion);

/// The ends of a gamma distribution's interval, over its mean, interpolated in a table.
class GammaIntervals {
public:
    GammaIntervals();

    [[nodiscard]] std::pair<double, double> at(double shape) const;

private:
    std::vector<std::pair<double, double>> logs_;
};

}  // namespace lnet::risk
