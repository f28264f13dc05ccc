#include "methods/clutter/space_time.hpp"

#include <numeric>

#include "base/disjoint_sets.hpp"
#include "base/parameter_error.hpp"
#include "base/progress_count.hpp"
#include "paths/disc_lengths.hpp"
#include "paths/neighbour_sweep.hpp"

namespace lnet {
namespace {

/// Edges and sites passed by all the searches: a minute or two of work.
constexpr double most_steps = 5e8;

double search_steps(const Network& network, std::size_t sites, const TimeWindows& windows,
                    std::size_t k) {
    return as_double(windows.timeline.times.size()) * as_double(network.edge_count() + sites) *
           std::min(1.0, as_double(k) / as_double(windows.usual_events() + 1));
}

std::vector<std::uint32_t> in_order_of_time(std::span<const double> times) {
    std::vector<std::uint32_t> order(times.size());
    std::iota(order.begin(), order.end(), 0U);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return times[a] < times[b]; });
    return order;
}

/// Searches among the events of a time window, which only moves forward.
class WindowSweep {
public:
    WindowSweep(const Network& network, const Sites& sites, const TimeWindows& windows,
                std::span<const std::uint32_t> order)
        : sweep_(network, sites),
          sites_(sites),
          times_(windows.timeline.times),
          reach_(windows.reach + instant),
          order_(order),
          present_(sites.size(), 0) {}

    /// All sites out to the event's K-th neighbour, whether or not they have any in its window.
    std::span<const Neighbour> run(std::uint32_t event, std::size_t k) {
        for (; end_ < order_.size() && times_[order_[end_]] <= times_[event] + reach_; ++end_)
            ++present_[sites_.of_event[order_[end_]]];
        for (; times_[order_[first_]] < times_[event] - reach_; ++first_)
            --present_[sites_.of_event[order_[first_]]];
        return sweep_.run(sites_.locations[sites_.of_event[event]], k + 1, present_);
    }

    [[nodiscard]] const NeighbourSweep& search() const { return sweep_; }
    [[nodiscard]] std::uint32_t present(std::uint32_t site) const { return present_[site]; }
    /// Of all the other events, those in the window.
    [[nodiscard]] double share() const {
        return as_double(end_ - first_ - 1) / as_double(order_.size() - 1);
    }

private:
    NeighbourSweep sweep_;
    const Sites& sites_;
    std::span<const double> times_;
    double reach_;
    std::span<const std::uint32_t> order_;
    std::vector<std::uint32_t> present_;
    std::size_t first_ = 0, end_ = 0;
};

/// The distances and ranks of an event's neighbours, nearest first.
struct RankedNeighbours {
    std::vector<double> radii;
    std::vector<double> ranks;  ///< among the other events of all times
    double passed = 0.0;        ///< of those, in all

    RankedNeighbours(const WindowSweep& window, const Sites& sites,
                     std::span<const Neighbour> found, std::size_t last_k) {
        const Network& network = window.search().network();
        for (std::size_t at = 0; at < found.size();) {
            const double distance = found[at].distance;
            double all = at == 0 ? -1.0 : 0.0;  // the event itself comes first
            double present = all;
            for (;
                 at < found.size() && found[at].distance <= distance + network.tolerance(distance);
                 ++at) {
                all += sites.events[found[at].site];
                present += window.present(found[at].site);
            }
            // Events at equal distances each take their mean rank over all orders.
            for (std::size_t nth = 1; as_double(nth) <= present && radii.size() < last_k; ++nth) {
                radii.push_back(distance);
                ranks.push_back(passed + (all + 1.0) * as_double(nth) / (present + 1.0));
            }
            passed += all;
        }
    }
};

}  // namespace

TimeWindows::TimeWindows(Timeline of, double wanted) : timeline(std::move(of)) {
    const double tick = timeline.tick;
    reach = tick > 0.0 ? tick * std::floor(wanted / tick / 2.0 + instant) : wanted / 2.0;
}

double TimeWindows::duration_at(double time) const {
    return std::min(timeline.end, time + reach + timeline.tick) -
           std::max(timeline.start, time - reach);
}

std::size_t TimeWindows::usual_events() const {
    return static_cast<std::size_t>(as_double(timeline.times.size()) * duration() /
                                    timeline.days());
}

std::size_t affordable_k(const Network& network, const TimeWindows& windows, std::size_t wanted) {
    const std::size_t most_sites = windows.timeline.times.size();
    while (wanted > 1 && search_steps(network, most_sites, windows, wanted) > most_steps) --wanted;
    return wanted;
}

Neighbourhoods space_time_neighbourhoods(const Network& network, const Sites& sites,
                                         const TimeWindows& windows, std::size_t first_k,
                                         std::size_t last_k, const Surface* background,
                                         const Progress& progress) {
    const Timeline& timeline = windows.timeline;
    const std::size_t n = timeline.times.size();
    if (search_steps(network, sites.size(), windows, last_k) > most_steps) {
        throw ParameterError(
            "finding neighbours in so short a time would take too long; raise `duration`{}",
            last_k > 1 ? ", or lower `k`" : "");
    }
    const Components parts = find_components(network);
    const std::vector<double> volumes = component_volumes(network, parts, background);
    const double time_unit = background != nullptr ? timeline.days() : 1.0;
    Neighbourhoods all{NeighbourVolumes(n, first_k, last_k),
                       std::vector<std::uint32_t>(n, 1),
                       std::vector<std::uint32_t>(n),
                       std::vector<double>(n),
                       std::vector<double>(n),
                       windows.allows_for_habits
                           ? as_double(n)
                           : accurate_sum(volumes) * timeline.days() / time_unit};
    all.may_be_rare = true;
    std::iota(all.of_event.begin(), all.of_event.end(), 0U);

    const auto measure = [&](WindowSweep& window, std::uint32_t event) {
        const RankedNeighbours ranked(window, sites, window.run(event, last_k), last_k);
        const std::size_t skipped = std::min(first_k - 1, ranked.radii.size());
        const std::span<const double> radii = std::span(ranked.radii).subspan(skipped);
        std::vector<double> sizes;
        double factor = window.share();
        double whole = ranked.passed;
        if (windows.allows_for_habits) {
            sizes.assign(ranked.ranks.begin() + static_cast<std::ptrdiff_t>(skipped),
                         ranked.ranks.end());
        } else {
            sizes = disc_lengths(window.search(), radii, background);
            factor = windows.duration_at(timeline.times[event]) / time_unit;
            whole = volumes[parts.of_edge[window.search().source().edge]];
        }
        for (double& size : sizes) size *= factor;
        all.discs.set(event, radii, sizes);
        all.others[event] = as_double(ranked.radii.size());
        all.whole[event] = whole * factor;
    };
    const std::vector<std::uint32_t> order = in_order_of_time(timeline.times);
    const Chunks chunks(n);
    ProgressCount done(progress, chunks.size());
    // A thread takes its chunks in rising order, so its window need never go back.
    parallel_for(
        chunks.size(), [&] { return WindowSweep(network, sites, windows, order); },
        [&](WindowSweep& window, std::size_t chunk) {
            for (std::size_t at = chunks.begin(chunk); at < chunks.end(chunk); ++at)
                measure(window, order[at]);
            done.add(1);
        });
    return all;
}

Groups<std::uint32_t> joined_features(const Network& network, const Sites& sites,
                                      const TimeWindows& windows, std::size_t k,
                                      std::span<const double> feature) {
    const std::span<const double> times = windows.timeline.times;
    const std::vector<std::uint32_t> order = in_order_of_time(times);
    std::vector<std::uint32_t> features = order;
    std::erase_if(features, [&](std::uint32_t event) { return feature[event] != 1.0; });
    const Groups<std::uint32_t> at_site(sites.size(), [&](const auto& add) {
        for (std::uint32_t at = 0; at < features.size(); ++at)
            add(sites.of_event[features[at]], at);
    });
    DisjointSets sets(features.size());
    WindowSweep window(network, sites, windows, order);
    for (std::uint32_t at = 0; at < features.size(); ++at) {
        const auto lag = [&](std::uint32_t other) {
            return times[features[other]] - times[features[at]];
        };
        const double reach = windows.reach + instant;
        for (const Neighbour& neighbour : window.run(features[at], k)) {
            const std::span<const std::uint32_t> there = at_site[neighbour.site];
            auto other = std::partition_point(there.begin(), there.end(),
                                              [&](std::uint32_t own) { return lag(own) < -reach; });
            for (; other != there.end() && lag(*other) <= reach; ++other) sets.unite(at, *other);
        }
    }
    const std::vector<std::uint32_t> zones = sets.labels();
    return {zones.empty() ? 0 : std::size_t{std::ranges::max(zones)} + 1, [&](const auto& add) {
                for (std::size_t at = 0; at < zones.size(); ++at) add(zones[at], features[at]);
            }};
}

}  // namespace lnet
