#include "methods/hotspots/site_search.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "regression/negative_binomial.hpp"

namespace lnet::hotspots {
namespace {

constexpr std::uint32_t window = SearchLine::window;
/// Overlapping windows that each score this much, as one in a thousand does, make one section.
constexpr double merging_score = 4.77;

}  // namespace

SiteSearch::SiteSearch(const SearchLine& line, std::span<const std::uint32_t> events,
                       std::span<const double> means, std::span<const double> variances)
    : line_(line),
      expected_(line.size() + window, 0.0F),
      is_junction_(expected_.size(), false),
      events_(events.size()) {
    const Units& units = line.units();
    std::vector<double> masses;
    masses.reserve(units.size());
    unit_slots_.reserve(units.size());
    for (std::uint32_t unit = 0; unit < units.size(); ++unit) {
        const Run cells = units.cells_of(unit);
        const auto [first, last] =
            std::minmax({line.slot_of(cells.first), line.slot_of(cells.end - 1)});
        unit_slots_.push_back({first, last + 1});
        masses.push_back(static_cast<float>(means[unit]));
        for (std::uint32_t slot = first; slot <= last; ++slot)
            expected_[slot] += static_cast<float>(means[unit] / (last + 1 - first));
        if (units.is_junction(unit)) is_junction_[first] = true;
    }
    if (events_ > 0) units_.emplace(masses);
    // Many events share a cell, whose slot takes a search to find.
    std::vector<std::uint32_t> cells(events.begin(), events.end());
    if (!std::is_sorted(cells.begin(), cells.end())) std::sort(cells.begin(), cells.end());
    std::vector<SlotCount> by_cell;
    for (std::size_t at = 0; at < cells.size(); ++at) {
        if (at == 0 || cells[at] != cells[at - 1])
            by_cell.push_back({line.slot_of(cells[at]), 0.0, variances[units.unit_of(cells[at])]});
        ++by_cell.back().events;
    }
    std::sort(by_cell.begin(), by_cell.end(),
              [](const SlotCount& a, const SlotCount& b) { return a.slot < b.slot; });
    for (const SlotCount& own : by_cell) {
        if (tallies_.empty() || tallies_.back().slot != own.slot)
            tallies_.push_back({own.slot, 0.0, 0.0});
        tallies_.back().events += own.events;
        tallies_.back().variance = std::max(tallies_.back().variance, own.variance);
    }
}

std::span<const SiteSearch::SlotCount> SiteSearch::tallies_in(Run slots) const {
    const auto first =
        std::partition_point(tallies_.begin(), tallies_.end(),
                             [&](const SlotCount& tally) { return tally.slot < slots.first; });
    return {first, std::partition_point(first, tallies_.end(), [&](const SlotCount& tally) {
                return tally.slot < slots.end;
            })};
}

double SiteSearch::observed(Run slots) const {
    double sum = 0.0;
    for (const SlotCount& tally : tallies_in(slots)) sum += tally.events;
    return sum;
}

double SiteSearch::expected(Run slots) const {
    double sum = 0.0;
    for (std::uint32_t slot = slots.first; slot < slots.end; ++slot) sum += expected_[slot];
    return sum;
}

/// One accident is never a hot spot, however quiet the place.
double SiteSearch::score(Run slots) const {
    double events = 0.0;
    double variance = 0.0;
    for (const SlotCount& tally : tallies_in(slots)) {
        events += tally.events;
        variance += tally.events * tally.variance;
    }
    return events < 2.0
               ? 0.0
               : excess_deviance(events, std::max(1e-30, expected(slots)), variance / events);
}

double SiteSearch::best_score(Run site) const {
    if (site.size() == 1 && is_junction_[site.first]) return score(site);
    double best = 0.0;
    for (std::uint32_t first = site.first + 1 - window; first < site.end; ++first)
        best = std::max(
            best,
            std::min(score({first, first + window}),
                     score({std::max(first, site.first), std::min(first + window, site.end)})));
    return best;
}

/// Those with an event, in order. They are whole, unless the street is shorter than one.
std::vector<Candidate> SiteSearch::windows_in(Run street) const {
    const std::uint32_t width = std::min(window, street.size());
    std::vector<Candidate> windows;
    std::uint32_t first = street.first;
    for (const SlotCount& tally : tallies_in(street)) {
        for (first = std::max(first, tally.slot + 1 - width);
             first <= tally.slot && first + width <= street.end; ++first)
            windows.push_back({{first, first + width}, score({first, first + width})});
    }
    return windows;
}

std::vector<Run> SiteSearch::raised_runs(Run street) const {
    std::vector<Run> runs;
    for (const Candidate& candidate : windows_in(street)) {
        if (candidate.score < merging_score || observed(candidate.slots) < 2.0) continue;
        // Runs on both sides of a junction are one, whatever is expected of the junction.
        if (runs.empty() ||
            runs.back().end + (is_junction_[runs.back().end] ? 1U : 0U) < candidate.slots.first)
            runs.push_back(candidate.slots);
        runs.back().end = candidate.slots.end;
    }
    // Sliding windows overshoot a cluster of events on both sides.
    for (Run& run : runs) {
        for (std::uint32_t turn = 0; turn < 2 * window; ++turn) {
            const std::uint32_t slot = turn % 2 == 0 ? run.first : run.end - 1;
            if (observed({slot, slot + 1}) > 0.0 || (run.size() <= window && !is_junction_[slot]))
                continue;
            run = turn % 2 == 0 ? Run{run.first + 1, run.end} : Run{run.first, run.end - 1};
        }
    }
    return runs;
}

/// A junction is the site itself if it has half of the events, or clearly more than its share.
bool SiteSearch::stands_alone(std::uint32_t junction, Run run) const {
    const double own = observed({junction, junction + 1});
    const double others = observed(run) - own;
    constexpr double cells_of_street = 1.6;  // that a junction covers
    return own >= others ||
           excess_deviance(own, expected_[junction] + cells_of_street * others / (run.size() - 1),
                           1.0 / others) > 2.71;
}

/// Where nothing stands out, junctions keep their events, and the rest go to the best free window.
void SiteSearch::share_out(Run gap, std::vector<Run>& found) const {
    std::vector<Run> blocks{{gap.first, gap.end}};
    for (std::uint32_t slot = gap.first; slot < gap.end; ++slot) {
        if (!is_junction_[slot]) continue;
        if (observed({slot, slot + 1}) > 0.0) found.push_back({slot, slot + 1});
        blocks.back().end = slot;
        blocks.push_back({slot + 1, gap.end});
    }
    for (const Run block : blocks) {
        std::vector<Candidate> windows = windows_in(block);
        if (windows.empty()) continue;
        // Of windows that tie, the one with its events nearest the middle.
        const auto key = [&](const Candidate& candidate) {
            const std::span<const SlotCount> own = tallies_in(candidate.slots);
            const double off_centre = as_double(own.front().slot) + own.back().slot + 1.0 -
                                      candidate.slots.first - candidate.slots.end;
            return std::tuple(-observed(candidate.slots), std::abs(off_centre),
                              -std::round(candidate.score * 1e3));
        };
        std::stable_sort(windows.begin(), windows.end(),
                         [&](const Candidate& a, const Candidate& b) { return key(a) < key(b); });
        std::vector<bool> is_taken(block.size(), false);
        for (const Candidate& candidate : windows) {
            for (Run free{candidate.slots.first, candidate.slots.first};
                 free.first < candidate.slots.end; free.first = ++free.end) {
                while (free.end < candidate.slots.end && !is_taken[free.end - block.first])
                    ++free.end;
                if (observed(free) == 0.0) continue;
                found.push_back(free);
                std::fill_n(is_taken.begin() + (free.first - block.first), free.size(), true);
            }
        }
    }
}

std::vector<Candidate> SiteSearch::sites() const {
    std::vector<Run> found;
    for (std::vector<Run> streets = line_.streets(); !streets.empty();) {
        const Run street = streets.back();
        streets.pop_back();
        if (tallies_in(street).empty()) continue;
        const std::vector<Run> runs = raised_runs(street);
        std::uint32_t rest = street.first;
        for (const Run run : runs) {
            for (const SlotCount& tally : tallies_in(run)) {
                if (!is_junction_[tally.slot] || !stands_alone(tally.slot, run)) continue;
                found.push_back({tally.slot, tally.slot + 1});
                streets.push_back({std::exchange(rest, tally.slot + 1), tally.slot});
            }
        }
        if (rest > street.first) {
            streets.push_back({rest, street.end});
            continue;
        }
        for (const Run run : runs) {
            share_out({std::exchange(rest, run.end), run.first}, found);
            found.push_back(run);
        }
        share_out({rest, street.end}, found);
    }
    std::sort(found.begin(), found.end(), [](Run a, Run b) { return a.first < b.first; });
    std::vector<Candidate> sites;
    sites.reserve(found.size());
    for (const Run site : found) sites.push_back({site, best_score(site)});
    return sites;
}

double SiteSearch::simulated_maximum(Rng& rng) const {
    if (!units_) return 0.0;
    thread_local std::vector<std::uint32_t> counts;  // all zero between calls
    counts.resize(expected_.size());
    // In short passes, so that the cache misses of many events overlap.
    std::vector<std::uint32_t> slots(events_);
    std::vector<double> shares(events_);
    for (double& share : shares) share = rng.uniform();
    for (std::size_t event = 0; event < events_; ++event)
        slots[event] = units_->row_for(shares[event]);
    for (std::size_t event = 0; event < events_; ++event) {
        // The draw's last twenty bits are independent of the unit.
        const std::uint64_t spare = static_cast<std::uint64_t>(shares[event] * 0x1p53) & 0xFFFFFU;
        const Run own = unit_slots_[slots[event]];
        slots[event] = own.first + static_cast<std::uint32_t>(spare * own.size() >> 20U);
    }
    for (const std::uint32_t slot : slots) ++counts[slot];
    // For each count, only the window that reached it with the least expected can score best.
    std::vector<float> least;
    const auto offer = [&](std::uint32_t count, float mean) {
        if (count >= least.size()) least.resize(count + 1, std::numeric_limits<float>::infinity());
        least[count] = std::min(least[count], mean);
    };
    for (std::size_t event = 0; event < events_; ++event) {
        __builtin_prefetch(&expected_[slots[std::min(event + 8, events_ - 1)]]);
        const std::uint32_t slot = slots[event];
        if (is_junction_[slot]) offer(counts[slot], expected_[slot]);
        for (std::uint32_t at = slot + 1 - window; at <= slot; ++at)
            offer(counts[at] + counts[at + 1] + counts[at + 2] + counts[at + 3],
                  (expected_[at] + expected_[at + 1]) + (expected_[at + 2] + expected_[at + 3]));
    }
    for (const std::uint32_t slot : slots) counts[slot] = 0;
    double best = 0.0;
    for (std::size_t count = 2; count < least.size(); ++count)
        best = std::max(
            best, excess_deviance(as_double(count), std::max(1e-30, double{least[count]}), 0.0));
    return best;
}

}  // namespace lnet::hotspots
