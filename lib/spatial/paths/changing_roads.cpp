#include "paths/changing_roads.hpp"

#include <utility>

#include "base/numbers.hpp"

namespace lnet {

double OpenDays::share_of(Days days) const {
    const auto among = [&](int from, int to) {
        return as_double(Days{std::max(from, days.first), std::min(to, days.last)}.count()) /
               as_double(days.count());
    };
    return reopens() ? 1.0 - among(last + 1, first - 1) : among(first, last);
}

ChangingRoads::ChangingRoads(const Network& network, std::vector<OpenDays> of_edges, Days period)
    : network_(&network), open_(std::move(of_edges)), period_(period) {
    for (EdgeId edge = 0; edge < network.edge_count(); ++edge) {
        shares_.push_back(open_[edge].share_of(period));
        mean_share_ += shares_.back() * network.edge(edge).length / network.total_length();
    }
}

bool ChangingRoads::is_open(Location place, Days days) const {
    if (is_open(place.edge, days)) return true;
    const VertexId vertex = network_->vertex_at(place);
    return vertex != no_id && std::ranges::any_of(network_->arcs(vertex), [&](const Arc& arc) {
               return is_open(arc.edge(), days);
           });
}

double ChangingRoads::share(Location place, Days days) const {
    if (!changes(place.edge)) return 1.0;
    const VertexId vertex = network_->vertex_at(place);
    if (vertex == no_id) return share(place.edge, days);
    std::vector<int> changes_on{days.first, days.last + 1};
    for (const Arc& arc : network_->arcs(vertex)) {
        if (!changes(arc.edge())) return 1.0;
        for (const int day : {open_[arc.edge()].first, open_[arc.edge()].last + 1})
            changes_on.push_back(std::clamp(day, days.first, days.last + 1));
    }
    std::sort(changes_on.begin(), changes_on.end());
    int open = 0;
    for (std::size_t at = 1; at < changes_on.size(); ++at) {
        const int day = changes_on[at - 1];
        open += is_open(place, {day, day}) ? changes_on[at] - day : 0;
    }
    return as_double(open) / as_double(days.count());
}

// Places that are always open exchange their dates freely. The others try swaps with any place,
// which is a reversible chain whose limit is uniform on the arrangements that are possible.
void ChangingRoads::shuffle(std::span<const Location> places, std::span<const Days> days,
                            std::span<std::uint32_t> donors, Rng& rng) const {
    constexpr std::size_t swaps_each = 40;
    std::vector<std::size_t> always_open, bound;
    for (std::size_t at = 0; at < places.size(); ++at)
        (share(places[at]) < 1.0 ? bound : always_open).push_back(at);
    const auto shuffle_freely = [&] {
        for (std::size_t left = always_open.size(); left > 1; --left)
            std::swap(donors[always_open[left - 1]], donors[always_open[rng.below(left)]]);
    };
    shuffle_freely();
    if (bound.empty()) return;
    for (std::size_t round = 0; round < swaps_each * bound.size(); ++round) {
        const std::size_t one = bound[rng.below(bound.size())], other = rng.below(places.size());
        if (is_open(places[one], days[donors[other]]) && is_open(places[other], days[donors[one]]))
            std::swap(donors[one], donors[other]);
    }
    shuffle_freely();
}

}  // namespace lnet
