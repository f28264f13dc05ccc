#pragma once

#include <cstddef>
#include <span>
#include <vector>

// Change points in series of consecutive periods, of which `cycle` make a year.
namespace lnet::coverage {

/// Of so many accidents, how many were of some kind.
struct Share {
    double hits = 0.0, trials = 0.0;

    [[nodiscard]] double value() const { return trials > 0.0 ? hits / trials : 0.0; }
    void add(bool is_hit) { *this += {is_hit ? 1.0 : 0.0, 1.0}; }
    Share& operator+=(Share other) {
        hits += other.hits;
        trials += other.trials;
        return *this;
    }
    Share operator-(Share other) const { return {hits - other.hits, trials - other.trials}; }
};
using Series = std::vector<Share>;

/// The periods from `begin` to just before `end`.
struct Segment {
    std::size_t begin = 0, end = 0;
    Share share = {};
    double periods = 0.0;  ///< those with any trial

    [[nodiscard]] bool holds(std::size_t period) const { return period >= begin && period < end; }
    /// Hits in a period.
    [[nodiscard]] double rate() const { return periods > 0.0 ? share.hits / periods : 0.0; }
};

/// Twice the log likelihood ratio of two binomial chances against one.
[[nodiscard]] double likelihood_ratio(Share a, Share b);

/// The series, cut wherever its share steps: by a factor of at least `least_odds` in the odds, far
/// beyond its scatter, between the same months of the year, and more like a step than a line.
[[nodiscard]] std::vector<Segment> find_segments(const Series& series, std::size_t cycle,
                                                 double least_odds);

/// The runs of periods with next to no accidents, where the same season of other years has many.
/// Each share is the count over the count expected.
[[nodiscard]] std::vector<Segment> find_empty_runs(std::span<const double> counts,
                                                   std::size_t cycle);

}  // namespace lnet::coverage
