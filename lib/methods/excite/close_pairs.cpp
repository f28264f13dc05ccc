#include "methods/excite/close_pairs.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/numbers.hpp"
#include "base/parameter_error.hpp"
#include "paths/site_index.hpp"

namespace lnet::excite {
namespace {

/// Pairs within r_max: of sites, which cost time; of the ends of their edges, which cost memory;
/// and of events, if they are within t_max too, which cost time in every shuffle.
struct Workload {
    double sites, ends, events;
};
constexpr Workload most_work{1e9, 32e6, 1e6};
/// The pairs of events are those expected by chance alone; secondary events add more.
constexpr Workload needed_work{4e8, 26e6, 5e5}, usual_work{1e8, 26e6, 2e5};

/// Judged from a sample of the events. `soon` is the share of their pairs that are within t_max.
bool is_within(const Workload& most, const Network& network, const Sites& sites, double r_max,
               double soon) {
    const SiteIndex index(network, sites.locations);
    const std::vector<bool> is_end = ends_of_sites(network, sites);
    const double ends_per_site =
        as_double(std::ranges::count(is_end, true)) / as_double(sites.size());
    BoundedSearch search(network, r_max);
    std::vector<Neighbour> found;
    const std::size_t stride = 1 + sites.of_event.size() / 2000;
    Workload work{0.0, 0.0, 0.0};
    for (std::size_t event = 0; event < sites.of_event.size(); event += stride) {
        const std::uint32_t site = sites.of_event[event];
        search.run(sites.locations[site]);
        index.find(search, found);
        const double like_sites = as_double(stride) / sites.events[site];
        work.sites += like_sites * as_double(found.size());
        for (const VertexId vertex : search.reached())
            work.ends += is_end[vertex] ? like_sites * ends_per_site / 2.0 : 0.0;
        for (const Neighbour& other : found)
            work.events += as_double(stride) * sites.events[other.site] * soon / 2.0;
        if (work.sites > most.sites || work.ends > most.ends || work.events > most.events)
            return false;
    }
    return true;
}

Sites checked_sites(const Network& network, std::span<const Location> events, double r_max) {
    Sites sites = find_sites(network, events);
    if (!is_within(most_work, network, sites, r_max, 0.0))
        throw ParameterError("too many pairs of places are within `r_max` of each other; lower it");
    return sites;
}

struct TimedEvent {
    double time = 0.0;
    std::uint32_t site = 0, event = 0;

    // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 takes the implied 0 for a pointer
    friend auto operator<=>(const TimedEvent&, const TimedEvent&) = default;
};

/// Sorted into short periods first, which is several times as fast as one sort.
std::vector<TimedEvent> in_order_of_time(const Sites& sites, std::span<const double> times) {
    const auto range = std::ranges::minmax(times);
    const std::size_t last = times.size() / 8;
    const double per_day = as_double(last) / (range.max - range.min + instant);
    Groups<TimedEvent> periods(last + 1, [&](const auto& add) {
        for (std::uint32_t event = 0; event < times.size(); ++event)
            add(static_cast<std::uint32_t>((times[event] - range.min) * per_day),
                TimedEvent{times[event], sites.of_event[event], event});
    });
    std::vector<TimedEvent> all;
    all.reserve(times.size());
    for (std::size_t period = 0; period < periods.size(); ++period) {
        std::sort(periods[period].begin(), periods[period].end());
        all.insert(all.end(), periods[period].begin(), periods[period].end());
    }
    return all;
}

}  // namespace

Vicinity::Vicinity(const Network& network, std::span<const Location> events, double r_max,
                   EventDates dates)
    : network_(&network),
      sites_(checked_sites(network, events, r_max)),
      r_max_(r_max),
      distances_(network, sites_, r_max),
      dates_(dates) {}

/// A way can take in a road that changes only if it is as long as both events are from one.
void Vicinity::measure_by_date(std::vector<ClosePair>& pairs, std::span<const Days> days) const {
    const DatedPaths& paths = *dates_.paths;
    const auto place = [&](std::uint32_t event) {
        return sites_.locations[sites_.of_event[event]];
    };
    const Groups<ClosePair*> of_parents(days.size(), [&](const auto& add) {
        for (ClosePair& pair : pairs) {
            const double least =
                paths.clearance(place(pair.parent)) + paths.clearance(place(pair.child));
            if (pair.distance > 0.0 && least <= 1.001 * pair.distance) add(pair.parent, &pair);
        }
    });
    OpenSearch search(paths.roads(), *network_, r_max_);
    for (std::uint32_t parent = 0; parent < days.size(); ++parent) {
        if (of_parents[parent].empty()) continue;
        search.set_date(days[parent]);
        search.run(place(parent), r_max_);
        for (ClosePair* const pair : of_parents[parent])
            pair->distance = search.distance_to(place(pair->child));
    }
    std::erase_if(pairs, [](const ClosePair& pair) { return pair.distance == infinity; });
}

std::vector<ClosePair> Vicinity::pairs(std::span<const double> times, double t_max,
                                       bool pairs_repeats, std::span<const Days> days) const {
    const std::vector<TimedEvent> events = in_order_of_time(sites_, times);
    std::vector<Point> points(events.size());
    for (std::size_t at = 0; at < events.size(); ++at)
        points[at] = distances_.point(events[at].site);

    // Pairs that are near on the map wait, so that their distances by road are fetched together.
    std::vector<std::pair<TimedEvent, TimedEvent>> waiting;
    std::vector<ClosePair> pairs;
    const auto measure_waiting = [&] {
        for (const auto& [child, parent] : waiting) distances_.prefetch(child.site, parent.site);
        for (const auto& [child, parent] : waiting) {
            const double distance = distances_.between(child.site, parent.site);
            if (distance < infinity &&
                (pairs_repeats || parent.site != child.site || parent.time < child.time))
                pairs.push_back({child.event, parent.event, distance, child.time - parent.time});
        }
        waiting.clear();
        if (as_double(pairs.size()) > most_work.events)
            throw ParameterError(
                "over {} pairs of events are within `r_max` and `t_max`; lower either",
                with_commas(static_cast<std::size_t>(most_work.events)));
    };

    // The squares of the map wrap around, so that they are few however large it is. Each one's
    // events so far form a linked list, latest first, of positions from 1.
    const double reach = distances_.reach_on_map();
    const std::size_t side =
        std::bit_ceil(4 + static_cast<std::size_t>(std::sqrt(as_double(sites_.size())) / 2.0));
    std::vector<std::uint32_t> latest(side * side, 0), before(events.size());
    const auto square = [&](std::size_t x, std::size_t y) -> std::uint32_t& {
        return latest[(x & (side - 1)) * side + (y & (side - 1))];
    };
    const Point corner = network_->box().low;
    for (std::uint32_t at = 0, first = 0; at < events.size(); ++at) {
        while (events[first].time < events[at].time - t_max - instant) ++first;
        const auto x = static_cast<std::size_t>((points[at].x - corner.x) / reach + 1.0);
        const auto y = static_cast<std::size_t>((points[at].y - corner.y) / reach + 1.0);
#pragma GCC unroll 9
        for (std::size_t around = 0; around < 9; ++around) {
            for (std::uint32_t other = square(x - 1 + around / 3, y - 1 + around % 3);
                 other > first; other = before[other - 1]) {
                if (squared_distance(points[at], points[other - 1]) <= reach * reach)
                    waiting.emplace_back(events[at], events[other - 1]);
            }
        }
        before[at] = std::exchange(square(x, y), at + 1);
        if (waiting.size() >= 64) measure_waiting();
    }
    measure_waiting();
    if (dates_) measure_by_date(pairs, days.empty() ? dates_.days : days);
    return pairs;
}

bool is_affordable(const Network& network, const Sites& sites, const Timeline& timeline,
                   double r_max, double t_max, bool is_needed) {
    std::vector<double> times = timeline.times;
    std::sort(times.begin(), times.end());
    const double n = as_double(times.size());
    double soon = 0.0;
    for (std::size_t first = 0, last = 0; last < times.size(); ++last) {
        while (times[first] < times[last] - t_max - instant) ++first;
        soon += as_double(last - first) / (n * (n - 1.0) / 2.0);
    }
    return is_within(is_needed ? needed_work : usual_work, network, sites, r_max, soon);
}

}  // namespace lnet::excite
