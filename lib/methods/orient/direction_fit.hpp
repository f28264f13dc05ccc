#pragma once

#include <array>
#include <span>
#include <vector>

#include "methods/orient/angles.hpp"
#include "streets/strokes.hpp"

// The direction in which near events line up. Given that one lies a distance d from another by
// road, it is at one of the places so far off, with a chance in proportion to
//     exp(strength cos 2(angle - direction) + the other terms).
// That is a conditional logit. The network's directions and the amount of clustering cancel in it.
namespace lnet {

/// The cosine and sine of twice the angle; seven terms of the way there and the place itself; and
/// four of how busy its street is, and streets that run its way.
inline constexpr std::size_t direction_terms = 13, busy_terms = 4;

/// For each pair of events, the places where the second could have been.
struct PairChoices {
    using Terms = std::array<float, direction_terms>;

    std::vector<Terms> others;      ///< the terms of each other place, less those of the event's
    std::vector<std::size_t> ends;  ///< of each pair's rows in `others`
    std::vector<Point> middles;     ///< of each pair
};

/// Pairs with one possible place say nothing, and are left out. Of more than about `most` pairs, a
/// fixed sample is taken. Events on one spot count once, and have the roads of the middle one's
/// date.
[[nodiscard]] PairChoices pair_choices(const Strokes& strokes, std::span<const Location> events,
                                       const PairOptions& range, std::size_t most,
                                       EventDates dates = {});

/// An estimate with its interval.
struct Bounded {
    double estimate = missing, lower = missing, upper = missing;
};

struct DirectionFit {
    /// Too few pairs give no standard error.
    static constexpr std::size_t least_pairs = 30;

    Point effect;                        ///< the coefficients of the cosine and the sine
    std::array<double, 3> covariance{};  ///< xx, xy, yy
    double degrees = 0.0;                ///< of freedom, of the covariance

    /// The direction from 0 to 180 degrees, however uncertain.
    [[nodiscard]] double angle() const;
    /// Of no direction.
    [[nodiscard]] double p_value() const;
    /// strength cos 2(angle - direction).
    [[nodiscard]] Bounded towards(double angle, double alpha) const;
    /// Its interval starts at 0 unless the p-value is at most alpha.
    [[nodiscard]] Bounded strength(double alpha) const;
    /// From 0 to 180 degrees, and missing unless the p-value is at most alpha. The interval runs
    /// anticlockwise from lower to upper, so lower is the larger if it passes east.
    [[nodiscard]] Bounded direction(double alpha) const;
};

/// The weight of the squared coefficients, which keeps the fit finite if all pairs are in line.
inline constexpr double direction_ridge = 0.05;

/// By composite likelihood, with the first `terms` terms. The covariance is from leaving out each
/// block of the map, as pairs depend on each other.
[[nodiscard]] DirectionFit fit_direction(const PairChoices& choices,
                                         std::size_t terms = direction_terms);

}  // namespace lnet
