#include "methods/hotspots/scan.hpp"

#include <algorithm>

#include "base/distributions.hpp"

namespace lnet {
namespace {

/// The log-likelihood ratio of a raised rate.
double score_of(double count, double expected) {
    return count > expected ? count * std::log(count / expected) - (count - expected) : 0.0;
}

/// Overlapping windows that each score this much, as one in a thousand does, make one section.
constexpr double merging_score = 4.77;

}  // namespace

Scan::Scan(const Layout& layout, const Baseline& baseline)
    : layout_(layout),
      baseline_(baseline),
      windows_(layout.windows()),
      windows_of_(layout.size(), Run{no_id, 0}) {
    expected_.reserve(windows_.size());
    for (std::uint32_t index = 0; index < windows_.size(); ++index) {
        expected_.push_back(sum_over(baseline.expected, windows_[index]));
        for (std::uint32_t cell = windows_[index].first; cell < windows_[index].end; ++cell)
            windows_of_[cell] = {std::min(windows_of_[cell].first, index), index + 1};
    }
    for (std::size_t kind = 0; kind < 2; ++kind) {
        if (baseline.kinds.at(kind).events == 0.0) continue;
        // Single precision hides the input's last bits.
        const Run run = layout.cells_of_kind(kind);
        std::vector<double> masses(run.end - run.first);
        for (std::size_t row = 0; row < masses.size(); ++row)
            masses[row] =
                static_cast<double>(static_cast<float>(baseline.expected[run.first + row]));
        cells_.at(kind).emplace(masses);
    }
}

double Scan::simulated_maximum(Rng& rng) const {
    thread_local std::vector<std::uint32_t> counts;  // all zero between calls
    counts.resize(windows_.size() + Layout::cells_per_window);
    // For each count, only the window that reached it with the least expected can score best.
    std::vector<double> least;
    for (std::size_t kind = 0; kind < 2; ++kind) {
        const std::optional<AliasTable>& cells = cells_.at(kind);
        if (!cells) continue;
        const auto events = static_cast<std::size_t>(baseline_.kinds.at(kind).events);
        const std::uint32_t first_cell = layout_.cells_of_kind(kind).first;
        // In short passes, so that the cache misses of many events overlap.
        std::vector<double> shares(events);
        std::vector<Run> holders(events);  // each event's first window, and the one past its last
        for (double& share : shares) share = rng.uniform();
        for (std::size_t event = 0; event < events; ++event)
            holders[event].first = first_cell + cells->row_for(shares[event]);
        for (Run& holder : holders) holder = windows_of_[holder.first];
        for (std::size_t event = 0; event < events; ++event) {
            const std::uint32_t ahead = holders[std::min(event + 8, events - 1)].first;
            __builtin_prefetch(&counts[ahead]);
            __builtin_prefetch(&expected_[ahead]);
            for (std::uint32_t at = holders[event].first; at < holders[event].end; ++at) {
                const std::uint32_t before = counts[at]++;
                if (before == least.size()) least.push_back(infinity);
                least[before] = std::min(least[before], expected_[at]);
            }
        }
        for (const Run holder : holders)
            std::fill_n(&counts[holder.first], Layout::cells_per_window, 0U);
    }
    double best = 0.0;
    for (std::size_t at = 0; at < least.size(); ++at)
        best = std::max(best, score_of(as_double(at + 1), least[at]));
    return best;
}

std::vector<Spot> Scan::spots(std::span<const double> counts) const {
    std::vector<Spot> found;
    std::vector<Spot> weaker;
    for (std::size_t at = 0; at < windows_.size(); ++at) {
        const double count = sum_over(counts, windows_[at]);
        const Spot spot{windows_[at], score_of(count, expected_[at])};
        if (count == 0.0) continue;
        if (count < 2.0 || spot.score < merging_score) {
            weaker.push_back(spot);
        } else if (!found.empty() && found.back().cells.end > spot.cells.first) {
            found.back() = {{found.back().cells.first, spot.cells.end},
                            std::max(found.back().score, spot.score)};
        } else {
            found.push_back(spot);
        }
    }
    std::vector<bool> is_taken(layout_.size(), false);
    const auto take = [&](Run run) {
        std::fill(is_taken.begin() + run.first, is_taken.begin() + run.end, true);
    };
    for (Spot& spot : found) {
        // Sliding windows overshoot a knot of events on both sides.
        Run& run = spot.cells;
        for (std::uint32_t turn = 0;
             turn < 2 * Layout::cells_per_window && run.end - run.first > Layout::cells_per_window;
             ++turn) {
            if (turn % 2 == 0 && counts[run.first] == 0.0) ++run.first;
            if (turn % 2 == 1 && counts[run.end - 1] == 0.0) --run.end;
        }
        take(run);
    }
    std::stable_sort(weaker.begin(), weaker.end(), [](const Spot& a, const Spot& b) {
        return std::round(a.score * 1e4) > std::round(b.score * 1e4);
    });
    for (const Spot& spot : weaker) {
        for (Run free{spot.cells.first, spot.cells.first}; free.first < spot.cells.end;
             free.first = ++free.end) {
            while (free.end < spot.cells.end && !is_taken[free.end]) ++free.end;
            if (sum_over(counts, free) == 0.0) continue;
            found.push_back(
                {free, std::min(spot.score, score_of(sum_over(counts, free),
                                                     sum_over(baseline_.expected, free)))});
            take(free);
        }
    }
    return found;
}

SplitTest::SplitTest(const Layout& layout, std::span<const Run> windows,
                     std::span<const double> first, std::span<const double> second,
                     bool is_two_sided)
    : layout_(layout), first_(first), second_(second), is_two_sided_(is_two_sided) {
    for (std::size_t kind = 0; kind < 2; ++kind) {
        const double own = sum_over(first, layout.cells_of_kind(kind));
        shares_.at(kind) = own / std::max(1.0, own + sum_over(second, layout.cells_of_kind(kind)));
    }
    for (const Run window : windows) {
        const double total = sum_over(first, window) + sum_over(second, window);
        if (total > 0.0)
            least_.push_back(
                std::min(p_value(total, total, share(window)), p_value(0.0, total, share(window))));
    }
    std::sort(least_.begin(), least_.end());
}

double SplitTest::p_value(double first, double total, double chance) const {
    if (chance <= 0.0 || chance >= 1.0 || total == 0.0) return 1.0;
    const double upper = binomial_tail(first, total, chance);
    return is_two_sided_ ? 2.0 * std::min(upper, binomial_head(first, total, chance)) : upper;
}

double SplitTest::expected_first(Run run) const {
    return share(run) * (sum_over(first_, run) + sum_over(second_, run));
}

double SplitTest::p_adjusted(Run run) const {
    const double first = sum_over(first_, run);
    const double own = p_value(first, first + sum_over(second_, run), share(run));
    const auto rivals =
        std::upper_bound(least_.begin(), least_.end(), own * (1.0 + 1e-9)) - least_.begin();
    return std::min(1.0, own * std::max(1.0, as_double(rivals)));
}

}  // namespace lnet
