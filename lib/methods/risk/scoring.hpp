#pragma once

#include <array>

#include "network/surface.hpp"

namespace lnet::risk {

inline constexpr std::array budgets{0.01, 0.05, 0.10};

struct Score {
    /// What the map tells of where a later accident is, beyond an even spread.
    double bits = 0.0;
    /// The share of later accidents on each budget's share of the length, best rated first.
    std::array<double, budgets.size()> caught{};
};

/// Judges maps by accidents that they have not seen, on units that owe nothing to any map: each
/// junction with the road nearest to it, and the rest of each edge in equal pieces.
class Scorer {
public:
    /// The network must outlive it.
    Scorer(const Network& network, double junction_radius, double longest_piece,
           std::span<const Location> later);

    /// Of a rate per unit length, on any scale. A thousandth of it is spread evenly, so that a zero
    /// costs a finite amount.
    [[nodiscard]] Score of_map(const Surface& rate) const;
    /// Of each unit's own count, shrunk towards an even spread by empirical Bayes.
    [[nodiscard]] Score of_counting(std::span<const Location> earlier) const;

private:
    struct Part {
        double end;
        std::uint32_t unit;
    };

    [[nodiscard]] std::vector<double> counts(std::span<const Location> events) const;
    [[nodiscard]] Score of_masses(std::span<const double> masses) const;

    Groups<Part> parts_;  // of each edge
    std::vector<double> lengths_, later_;
};

}  // namespace lnet::risk
