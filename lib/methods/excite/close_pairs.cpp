#include "methods/excite/close_pairs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/numbers.hpp"
#include "base/parameter_error.hpp"
#include "paths/site_index.hpp"

namespace lnet::excite {
namespace {

constexpr std::size_t most_near_sites = 16'000'000;
constexpr std::size_t most_pairs = 1'000'000;

}  // namespace

Vicinity::Vicinity(const Network& network, std::span<const Location> events, double r_max)
    : sites_(find_sites(network, events)), r_max_(r_max) {
    const SiteIndex index(network, sites_.locations);
    BoundedSearch search(network, r_max);
    std::vector<Neighbour> found;
    std::size_t total = 0;
    const auto search_from = [&](Location site, std::size_t most) {
        search.run(site);
        found.clear();
        index.find(search, found);
        total += found.size();
        if (total > most)
            throw ParameterError(
                "over {} pairs of places are within `r_max` of each other; lower it",
                with_commas(most_near_sites));
    };
    // A sample tells at once if there are far too many.
    constexpr std::size_t stride = 100;
    for (std::size_t site = 0; site < sites_.size(); site += stride)
        search_from(sites_.locations[site], 2 * most_near_sites / stride);
    total = 0;
    for (const Location site : sites_.locations) {
        search_from(site, most_near_sites);
        for (const Neighbour& other : found)
            near_.push({static_cast<float>(other.distance), other.site});
        near_.end_group();
    }
}

std::vector<ClosePair> Vicinity::pairs(std::span<const double> times, double t_max,
                                       bool pairs_repeats) const {
    std::vector<std::tuple<double, std::uint32_t, std::uint32_t>> in_order;
    in_order.reserve(times.size());
    for (std::uint32_t event = 0; event < times.size(); ++event)
        in_order.emplace_back(times[event], sites_.of_event[event], event);
    std::sort(in_order.begin(), in_order.end());

    // Each site's events so far form a linked list, latest first.
    std::vector<std::uint32_t> latest(sites_.size(), no_id), before(times.size(), no_id);
    std::vector<double> latest_time(sites_.size(), -infinity);
    std::vector<ClosePair> pairs;
    for (const auto& [now, site, child] : in_order) {
        const double earliest = now - t_max - instant;
        for (const Near& near : near_[site]) {
            if (latest_time[near.site] < earliest) continue;
            for (std::uint32_t parent = latest[near.site];
                 parent != no_id && times[parent] >= earliest; parent = before[parent]) {
                if (pairs_repeats || near.site != site || times[parent] < now)
                    pairs.push_back({child, parent, near.distance, now - times[parent]});
            }
        }
        if (pairs.size() > most_pairs)
            throw ParameterError(
                "over {} pairs of events are within `r_max` and `t_max`; lower either",
                with_commas(most_pairs));
        before[child] = std::exchange(latest[site], child);
        latest_time[site] = now;
    }
    return pairs;
}

double Vicinity::crowding(std::uint32_t site, double radius) const {
    double sum = 0.0;
    for (const Near& near : near_[site]) {
        const double z = near.distance / radius;
        if (z < 7.0) sum += sites_.events[near.site] * std::exp(-z * z / 2.0);
    }
    return sum;
}

bool is_affordable(const Network& network, const Sites& sites, const Timeline& timeline,
                   double r_max, double t_max) {
    std::vector<double> times = timeline.times;
    std::sort(times.begin(), times.end());
    const double n = as_double(times.size());
    double soon = 0.0;  // the share of all pairs that are within t_max
    for (std::size_t first = 0, last = 0; last < times.size(); ++last) {
        while (times[first] < times[last] - t_max - instant) ++first;
        soon += as_double(last - first) / (n * (n - 1.0) / 2.0);
    }
    const SiteIndex index(network, sites.locations);
    BoundedSearch search(network, r_max);
    std::vector<Neighbour> found;
    const std::size_t stride = 1 + times.size() / 2000;
    double near_sites = 0.0;
    double pairs = 0.0;
    for (std::size_t event = 0; event < times.size(); event += stride) {
        const std::uint32_t site = sites.of_event[event];
        search.run(sites.locations[site]);
        found.clear();
        index.find(search, found);
        near_sites += as_double(stride * found.size()) / sites.events[site];
        for (const Neighbour& other : found)
            pairs += as_double(stride) * sites.events[other.site] * soon / 2.0;
        // Those pairs are expected by chance alone; secondary events add more.
        if (near_sites > 0.8 * as_double(most_near_sites) || pairs > 0.5 * as_double(most_pairs))
            return false;
    }
    return true;
}

}  // namespace lnet::excite
