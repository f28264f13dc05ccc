#pragma once

#include <optional>

#include "base/rng.hpp"
#include "methods/hotspots/search_line.hpp"
#include "simulate/alias_table.hpp"

namespace lnet::hotspots {

struct Candidate {
    Run slots;
    double score = 0.0;  ///< of its best window: the log-likelihood ratio of a raised rate
};

/// Kulldorff's (1997) scan over junctions and windows.
class SiteSearch {
public:
    /// `events` are cells. `means` are the counts expected of each unit, and `variances` those
    /// of their logarithms. The line must outlive it.
    SiteSearch(const SearchLine& line, std::span<const std::uint32_t> events,
               std::span<const double> means, std::span<const double> variances);

    /// Places that do not overlap, and that between them hold every event; in the line's order.
    [[nodiscard]] std::vector<Candidate> sites() const;

    [[nodiscard]] double observed(Run slots) const;
    [[nodiscard]] double expected(Run slots) const;
    /// The score of some slots taken as one.
    [[nodiscard]] double score(Run slots) const;
    /// The best that a window scores, both whole and within the site.
    [[nodiscard]] double best_score(Run site) const;

    /// The best score when as many events fall as expected.
    [[nodiscard]] double simulated_maximum(Rng& rng) const;

private:
    struct SlotCount {
        std::uint32_t slot;
        double events, variance;
    };

    [[nodiscard]] std::span<const SlotCount> tallies_in(Run slots) const;
    [[nodiscard]] std::vector<Candidate> windows_in(Run street) const;
    [[nodiscard]] std::vector<Run> raised_runs(Run street) const;
    [[nodiscard]] bool stands_alone(std::uint32_t junction, Run run) const;
    void share_out(Run gap, std::vector<Run>& found) const;

    const SearchLine& line_;
    std::vector<SlotCount> tallies_;  // in order of slot
    std::vector<float> expected_;     // by slot; single precision hides the input's last bits
    std::vector<bool> is_junction_;
    std::size_t events_;
    /// To draw from: each unit's first and last slot.
    std::vector<Run> unit_slots_;
    std::optional<AliasTable> units_;
};

}  // namespace lnet::hotspots
