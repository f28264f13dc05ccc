#include "methods/clutter/dated_volumes.hpp"

#include <algorithm>
#include <cmath>

namespace lnet {
namespace {

/// A row of Neighbourhoods.
struct DiscRow {
    std::vector<std::uint32_t> events;
    std::vector<double> radii, volumes;  // from the first K
    double others = 0.0, whole = 0.0;
};

class DatedDiscs {
public:
    DatedDiscs(const Sites& sites, EventDates dates, std::size_t first_k, std::size_t last_k,
               const Surface* background, const TimeWindows* windows)
        : sites_(sites),
          dates_(dates),
          roads_(dates.paths->roads()),
          members_(sites.members()),
          first_k_(first_k),
          last_k_(last_k),
          background_(background),
          windows_(windows) {
        if (windows == nullptr) return;
        sorted_times_ = windows->timeline.times;
        std::sort(sorted_times_.begin(), sorted_times_.end());
    }

    /// The sites out to the event's last neighbour at least, which is no nearer than `radius`.
    [[nodiscard]] std::span<Pair> find(DatedFinder& finder, std::uint32_t event,
                                       double radius) const {
        const Network& network = roads_.network();
        const Location place = sites_.locations[sites_.of_event[event]];
        for (radius = std::max(1.05 * radius, network.typical_edge_length() / 8.0);;
             radius *= 1.5) {
            const std::span<Pair> pairs = finder.find(place, radius);
            std::size_t met = 0;
            for (const Pair& pair : pairs)
                met += pair.distance < radius - finder.tolerance() ? count(pair.site, event) : 0;
            if (met > last_k_ || radius > network.total_length()) return pairs;
        }
    }

    /// After find().
    [[nodiscard]] DiscRow measure(const DatedFinder& finder, std::span<Pair> pairs,
                                  std::span<const std::uint32_t> events) const {
        const std::uint32_t event = events.front();
        const Days days = days_around(event);
        const bool by_habits = windows_ != nullptr && windows_->allows_for_habits;
        std::ranges::sort(pairs, {},
                          [](const Pair& pair) { return std::pair(pair.distance, pair.site); });
        DiscRow row{{events.begin(), events.end()}, {}, {}};
        // As in space_time.cpp, neighbours at one distance take their mean ranks among all events.
        double nearer = 0.0;
        std::size_t k = 0;
        for (std::size_t at = 0; at < pairs.size() && k < last_k_;) {
            const double radius = pairs[at].distance;
            const std::size_t itself = at == 0 ? 1 : 0;
            std::size_t tied = 0;
            double of_all_times = -as_double(itself);
            for (; at < pairs.size() && pairs[at].distance <= radius + finder.tolerance(); ++at) {
                tied += count(pairs[at].site, event);
                if (by_habits) of_all_times += as_if_open(pairs[at].site, days);
            }
            tied -= itself;
            for (std::size_t nth = 1; nth <= tied && k < last_k_; ++nth) {
                if (++k < first_k_) continue;
                row.radii.push_back(radius);
                row.volumes.push_back(nearer +
                                      (of_all_times + 1.0) * as_double(nth) / as_double(tied + 1));
            }
            nearer += of_all_times;
        }
        row.others = as_double(k);
        row.whole = nearer;
        if (!by_habits) integrate(finder.rays(), days, row);
        const double factor = time_factor(event);
        for (double& volume : row.volumes) volume *= factor;
        row.whole *= factor;
        return row;
    }

private:
    /// A site's events, or those in the window around an event.
    [[nodiscard]] std::size_t count(std::uint32_t site, std::uint32_t event) const {
        if (windows_ == nullptr) return sites_.events[site];
        const std::vector<double>& times = windows_->timeline.times;
        return static_cast<std::size_t>(
            std::ranges::count_if(members_[site], [&](std::uint32_t other) {
                return std::abs(times[other] - times[event]) <= windows_->reach + instant;
            }));
    }

    [[nodiscard]] Days days_around(std::uint32_t event) const {
        const Days period = roads_.period(), own = dates_.days[event];
        if (windows_ == nullptr) return period;
        const auto reach = static_cast<int>(std::lround(windows_->reach));
        return {std::max(period.first, own.first - reach), std::min(period.last, own.last + reach)};
    }

    /// The events that a site would have had if it had always been as open as on these days.
    [[nodiscard]] double as_if_open(std::uint32_t site, Days days) const {
        const Location place = sites_.locations[site];
        return sites_.events[site] * roads_.share(place, days) / roads_.share(place);
    }

    void integrate(std::span<const Ray> rays, Days days, DiscRow& row) const {
        std::vector<double> past(row.radii.size() + 1, 0.0);  // rays that end before each radius
        std::ranges::fill(row.volumes, 0.0);
        for (const Ray& ray : rays) {
            const double open = roads_.share(ray.edge, days);
            const auto volume = [&](double length) {
                Ray part = ray;
                part.length = length;
                return background_ == nullptr
                           ? open * length
                           : open / roads_.share(ray.edge) * background_->integral(part.stretch());
            };
            auto at = static_cast<std::size_t>(std::ranges::upper_bound(row.radii, ray.distance) -
                                               row.radii.begin());
            for (; at < row.radii.size() && row.radii[at] < ray.distance + ray.length; ++at)
                row.volumes[at] += volume(row.radii[at] - ray.distance);
            past[at] += volume(ray.length);
        }
        row.whole = 0.0;
        for (std::size_t at = 0; at < past.size(); ++at) {
            row.whole += past[at];
            if (at < row.volumes.size()) row.volumes[at] += row.whole;
        }
    }

    [[nodiscard]] double time_factor(std::uint32_t event) const {
        if (windows_ == nullptr) return 1.0;
        const Timeline& timeline = windows_->timeline;
        const double time = timeline.times[event], reach = windows_->reach + instant;
        if (!windows_->allows_for_habits)
            return windows_->duration_at(time) / (background_ != nullptr ? timeline.days() : 1.0);
        return as_double(std::ranges::upper_bound(sorted_times_, time + reach) -
                         std::ranges::lower_bound(sorted_times_, time - reach) - 1) /
               as_double(sorted_times_.size() - 1);
    }

    const Sites& sites_;
    EventDates dates_;
    const ChangingRoads& roads_;
    Groups<std::uint32_t> members_;
    std::size_t first_k_, last_k_;
    const Surface* background_;
    const TimeWindows* windows_;
    std::vector<double> sorted_times_;
};

DiscRow copy_row(const Neighbourhoods& all, std::span<const std::uint32_t> events,
                 std::size_t first_k, std::size_t last_k) {
    const std::uint32_t old = all.of_event[events.front()];
    DiscRow row{{events.begin(), events.end()}, {}, {}, all.others[old], all.whole[old]};
    for (std::size_t k = first_k; k <= last_k; ++k) {
        row.radii.push_back(all.discs.radii(k)[old]);
        row.volumes.push_back(all.discs.volumes(k)[old]);
    }
    return row;
}

}  // namespace

Neighbourhoods on_open_roads(const Neighbourhoods& on_all_roads, const Sites& sites,
                             EventDates dates, std::size_t first_k, std::size_t last_k,
                             const Surface* background, const TimeWindows* windows) {
    const DatedDiscs discs(sites, dates, first_k, last_k, background, windows);
    const Groups<std::uint32_t> members = dates.members(sites);
    std::vector<std::vector<DiscRow>> of_sites(sites.size());
    // The events had one row on all the roads: they are those of a site, or one in its window.
    const auto add_rows = [&](DatedFinder& finder, std::size_t site,
                              std::span<const std::uint32_t> events) {
        const double radius =
            on_all_roads.discs.radii(last_k)[on_all_roads.of_event[events.front()]];
        if (!dates.paths->matter_within(sites.locations[site], radius))
            return of_sites[site].push_back(copy_row(on_all_roads, events, first_k, last_k));
        dates.for_each_run(
            finder, events, [&] { return discs.find(finder, events.front(), radius); },
            [&](std::span<Pair> pairs, std::span<const std::uint32_t> run) {
                of_sites[site].push_back(discs.measure(finder, pairs, run));
            });
    };
    parallel_for(sites.size(), dates.paths->finders(sites, infinity),
                 [&](const std::unique_ptr<DatedFinder>& finder, std::size_t site) {
                     const std::size_t step = windows != nullptr ? 1 : members[site].size();
                     for (std::size_t at = 0; at < members[site].size(); at += step)
                         add_rows(*finder, site, members[site].subspan(at, step));
                 });

    std::size_t count = 0;
    for (const std::vector<DiscRow>& rows : of_sites) count += rows.size();
    const bool is_of_length =
        background == nullptr && (windows == nullptr || !windows->allows_for_habits);
    Neighbourhoods all{
        NeighbourVolumes(count, first_k, last_k),
        {},
        on_all_roads.of_event,
        {},
        {},
        on_all_roads.total_volume * (is_of_length ? dates.paths->roads().mean_share() : 1.0),
        on_all_roads.may_be_rare};
    for (const std::vector<DiscRow>& rows : of_sites) {
        for (const DiscRow& row : rows) {
            const auto id = static_cast<std::uint32_t>(all.events.size());
            all.discs.set(id, row.radii, row.volumes);
            for (const std::uint32_t event : row.events) all.of_event[event] = id;
            all.events.push_back(static_cast<std::uint32_t>(row.events.size()));
            all.others.push_back(row.others);
            all.whole.push_back(row.whole);
        }
    }
    return all;
}

}  // namespace lnet
