#pragma once

#include <optional>

#include "base/rng.hpp"
#include "methods/hotspots/baseline.hpp"
#include "simulate/alias_table.hpp"

namespace lnet {

struct Spot {
    Run cells;
    double score = 0.0;  ///< of its best window
};

/// Kulldorff's (1997) scan over junctions and windows.
class Scan {
public:
    /// The layout and the baseline must outlive it.
    Scan(const Layout& layout, const Baseline& baseline);

    /// Places that do not overlap, and that between them hold every event.
    [[nodiscard]] std::vector<Spot> spots(std::span<const double> counts) const;

    /// The best score when junctions and sections each share out their events as expected.
    [[nodiscard]] double simulated_maximum(Rng& rng) const;

    [[nodiscard]] const std::vector<Run>& windows() const { return windows_; }

private:
    const Layout& layout_;
    const Baseline& baseline_;
    std::vector<Run> windows_;
    std::vector<double> expected_;                    // in each window
    std::vector<Run> windows_of_;                     // the numbers of those that hold each cell
    std::array<std::optional<AliasTable>, 2> cells_;  // of each kind that has events
};

/// The sum of a run's cells.
[[nodiscard]] inline double sum_over(std::span<const double> values, Run run) {
    double sum = 0.0;
    for (std::uint32_t cell = run.first; cell < run.end; ++cell) sum += values[cell];
    return sum;
}

/// Binomial tests of each place's split between two sorts of event against the split over all
/// places of its kind, adjusted for every window that could have been significant (Tarone 1990).
class SplitTest {
public:
    /// The layout and the counts, which are by cell, must outlive it.
    SplitTest(const Layout& layout, std::span<const Run> windows, std::span<const double> first,
              std::span<const double> second, bool is_two_sided);

    [[nodiscard]] double expected_first(Run run) const;
    [[nodiscard]] double p_adjusted(Run run) const;

private:
    [[nodiscard]] double share(Run run) const { return shares_.at(layout_.kind_of(run.first)); }
    [[nodiscard]] double p_value(double first, double total, double chance) const;

    const Layout& layout_;
    std::span<const double> first_, second_;
    bool is_two_sided_;
    std::array<double, 2> shares_{};
    std::vector<double> least_;  // the p-value that each window could reach at best, in order
};

}  // namespace lnet
