#pragma once

#include "base/numbers.hpp"
#include "base/rng.hpp"
#include "base/timeline.hpp"
#include "methods/excite/close_pairs.hpp"

// A self-exciting process (Hawkes 1971; on networks, D'Angelo, Payares, Adelfio and Mateu 2022).
// Primary events have the rate m(u) v(t). Any event at x sets off a Poisson number of secondary
// ones, after exponential delays, at places with a density in proportion to
//
//     m(u) exp(-d(x, u)² / 2 radius²).
//
// Both kinds follow m, so it cancels from the likelihood except in the integral of that density,
// which is estimated by a sum over the events of other times. So m itself is never estimated, and
// may have masses on junctions.
namespace lnet::excite {

/// With its 95% interval, which is missing if the likelihood has no peak inside the limits.
struct Estimate {
    double value = missing, lower = missing, upper = missing;
};

struct Excitation {
    /// The share of events that are secondary, which is also the branching ratio.
    Estimate share;
    Estimate radius, delay;  ///< missing if the share is zero
    double likelihood_ratio = 0.0;
    std::vector<double> chance;  ///< that each event is secondary
    std::vector<ClosePair> pairs;
    std::vector<double> pair_chance;  ///< that each pair is of parent and child
};

/// The events, with how near and how soon a secondary one must be. They must outlive it.
struct Sample {
    const Vicinity& vicinity;
    const Timeline& timeline;
    double t_max;

    /// Two with the same place and clock time are taken for two rows of one accident.
    [[nodiscard]] std::vector<ClosePair> pairs(std::span<const double> times,
                                               std::span<const Days> days = {}) const {
        return vicinity.pairs(times, t_max, timeline.tick >= 1.0, days);
    }
    [[nodiscard]] double least_radius() const { return vicinity.r_max() / 200.0; }
    [[nodiscard]] double least_delay() const {
        return std::max(1.0 / 1440.0, timeline.tick / 20.0);
    }
};

/// By maximum likelihood. The background rate v is then estimated again from the events that seem
/// primary (stochastic declustering; Zhuang, Ogata and Vere-Jones 2002), and the fit repeated.
[[nodiscard]] Excitation fit_excitation(const Sample& sample);

/// The test that no event sets off another. Its statistic is the largest likelihood ratio on a
/// coarse grid of radii and delays, and its null swaps the times within like_times, never to one at
/// which the road was shut.
class ShuffleTest {
public:
    explicit ShuffleTest(const Sample& sample);

    struct Outcome {
        double statistic = 0.0;
        std::vector<ClosePair> pairs;
    };
    [[nodiscard]] Outcome observed() const { return at(sample_.timeline.times, rhythm_); }
    [[nodiscard]] Outcome shuffled(Rng& rng) const;

private:
    [[nodiscard]] Outcome at(std::span<const double> times, std::span<const double> rhythm,
                             std::span<const Days> days = {}) const;

    Sample sample_;
    std::vector<double> rhythm_, radii_, delays_;
    std::vector<std::vector<double>> crowding_;  // by radius and site
    Groups<std::uint32_t> groups_;
};

}  // namespace lnet::excite
