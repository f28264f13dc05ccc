#include "methods/fit/stacks.hpp"

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/rng.hpp"
#include "network/sites.hpp"

namespace lnet {
namespace {

struct RoadStack {
    Location place;
    std::uint32_t size;
};

/// Whether the logarithms of the sizes correlate, by three standard errors, between stacks that
/// follow each other on an edge or around a vertex.
bool are_neighbours_alike(const Network& network, std::span<const RoadStack> stacks) {
    double mean = 0.0, products = 0.0, squares = 0.0;
    for (const RoadStack& stack : stacks) mean += std::log(stack.size) / as_double(stacks.size());
    if (std::ranges::all_of(stacks,
                            [&](const RoadStack& stack) { return stack.size == stacks[0].size; }))
        return false;
    std::vector<double> last_at(network.vertex_count(), 0.0);
    double last = 0.0, pairs = 0.0;
    const auto follow = [&](double& before, double value) {
        products += before * value;
        pairs += as_double(before != 0.0);
        before = value;
    };
    for (std::size_t at = 0; at < stacks.size(); ++at) {
        const EdgeId edge = stacks[at].place.edge;
        const double value = std::log(stacks[at].size) - mean;
        squares += value * value;
        if (at == 0 || stacks[at - 1].place.edge != edge) {
            last = 0.0;
            follow(last_at[network.edge(edge).from], value);
        }
        follow(last, value);
        const bool is_last = at + 1 == stacks.size() || stacks[at + 1].place.edge != edge;
        if (is_last && network.edge(edge).from != network.edge(edge).to)
            follow(last_at[network.edge(edge).to], value);
    }
    return products > 3.0 * std::sqrt(pairs) * squares / as_double(stacks.size());
}

/// For each stack, the part of its edge that is nearer to it than to another, less the catchments.
std::vector<Stretch> nearest_roads(const Network& network, const Catchments& catchments,
                                   std::span<const RoadStack> stacks) {
    std::vector<Stretch> roads;
    for (const RoadStack& stack : stacks) {
        const Edge& edge = network.edge(stack.place.edge);
        Stretch road{stack.place.edge, catchments.reach(edge, edge.from),
                     edge.length - catchments.reach(edge, edge.to)};
        if (!roads.empty() && roads.back().edge == road.edge)
            road.start = roads.back().end =
                (stacks[roads.size() - 1].place.offset + stack.place.offset) / 2.0;
        roads.push_back(road);
    }
    return roads;
}

double value_at_share(std::vector<double> values, double share) {
    std::ranges::sort(values);
    return values[static_cast<std::size_t>(share * as_double(values.size()))];
}

Location random_place_near(Location place, double reach, const Stretch& within, Rng& rng) {
    const double first = std::max(within.start, place.offset - reach);
    const double last = std::min(within.end, place.offset + reach);
    return {place.edge, first + (last - first) * rng.uniform()};
}

}  // namespace

std::vector<Location> without_freak_stacks(const Network& network,
                                           std::span<const Location> events) {
    const Sites sites = find_sites(network, events);
    std::vector<std::uint32_t> sizes = sites.events;
    std::ranges::sort(sizes);
    std::vector<Location> kept;
    for (std::size_t site = 0; site < sites.size(); ++site) {
        const std::uint32_t tenth = sizes[sizes.size() - std::min<std::size_t>(sizes.size(), 10)];
        kept.insert(kept.end(), std::min(sites.events[site], 3 * tenth), sites.locations[site]);
    }
    return kept;
}

// Among clustered or random events, shorter gaps are commoner. A step shows as a gap that is far
// commoner than all shorter ones together.
double rounding_step(const Network& network, std::span<const Location> events) {
    const Sites sites = find_sites(network, events);
    std::vector<double> gaps;
    std::size_t stacks = 0;
    for (std::size_t site = 1; site < sites.size(); ++site) {
        const Location last = sites.locations[site - 1], here = sites.locations[site];
        if (last.edge != here.edge || network.vertex_at(last) != no_id ||
            network.vertex_at(here) != no_id)
            continue;
        gaps.push_back(here.offset - last.offset);
        if (sites.events[site] > 1) ++stacks;
    }
    if (20 * stacks < gaps.size()) return 0.0;
    std::ranges::sort(gaps);
    double step = 0.0, best_lead = 10.0;
    for (std::size_t shorter = 0, end = 0; shorter < gaps.size(); ++shorter) {
        while (end < gaps.size() && gaps[end] <= 1.25 * gaps[shorter]) ++end;
        const double lead = as_double(end - shorter) - 2.0 * as_double(shorter);
        if (lead <= best_lead) continue;
        best_lead = lead;
        step = gaps[(shorter + end) / 2];
    }
    return step;
}

std::vector<Location> unrounded(const Network& network, std::span<const Location> events,
                                double step) {
    std::vector<Location> moved(events.begin(), events.end());
    if (step == 0.0) return moved;
    std::sort(moved.begin(), moved.end());
    Rng rng(1);
    for (Location& event : moved) {
        if (network.vertex_at(event) == no_id)
            event = random_place_near(event, step / 2.0,
                                      {event.edge, 0.0, network.edge(event.edge).length}, rng);
    }
    return moved;
}

Unstacked::Unstacked(const Network& network, const Catchments& catchments,
                     std::span<const Location> gathered, bool has_junctions, bool may_move) {
    const Sites sites = find_sites(network, gathered);
    std::vector<RoadStack> stacks;
    std::vector<double> junction_sizes;
    double total = 0.0, alone = 0.0;
    for (std::size_t site = 0; site < sites.size(); ++site) {
        const VertexId vertex = network.vertex_at(sites.locations[site]);
        if (has_junctions && vertex != no_id && network.is_junction(vertex)) {
            junction_sizes.push_back(sites.events[site]);
            events.insert(events.end(), sites.events[site], sites.locations[site]);
        } else {
            stacks.push_back({sites.locations[site], sites.events[site]});
            total += sites.events[site];
            alone += as_double(sites.events[site] == 1);
        }
    }
    // Where most junctions have no event, yet hardly any has just one, those are copies too.
    if (!junction_sizes.empty() && 2 * junction_sizes.size() < network.junctions().size())
        units.on_junctions = value_at_share(junction_sizes, 0.25);
    if (stacks.empty()) return;
    if (!are_neighbours_alike(network, stacks)) {
        for (const RoadStack& stack : stacks) events.push_back(stack.place);
        units.on_roads = total / as_double(stacks.size());
        return;
    }
    const std::vector<Stretch> roads = nearest_roads(network, catchments, stacks);
    if (may_move && 2.0 * alone < total) {
        std::vector<double> lengths(roads.size());
        std::ranges::transform(roads, lengths.begin(), &Stretch::length);
        step = value_at_share(std::move(lengths), 0.5);
    }
    Rng rng(2);
    for (std::size_t at = 0; at < stacks.size(); ++at) {
        for (std::uint32_t event = 0; event < stacks[at].size; ++event)
            events.push_back(step > 0.0 ? random_place_near(stacks[at].place, step, roads[at], rng)
                                        : stacks[at].place);
    }
}

}  // namespace lnet
