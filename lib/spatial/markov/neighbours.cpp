#include "markov/neighbours.hpp"

#include <algorithm>

namespace lnet {

NeighbourPattern::NeighbourPattern(const StreetLinks& links, double radius)
    : links_(links),
      radius_(radius),
      limit_(radius + links.network().tolerance(radius)),
      ends_(links.network().vertex_count(),
            [&](const auto& add) {
                for (std::uint32_t link = 0; link < links.size(); ++link) {
                    add(links[link].from, LinkEnd{link, true});
                    add(links[link].to, LinkEnd{link, false});
                }
            }),
      positions_(links.size()),
      on_junction_(links.network().vertex_count(), 0) {}

VertexId NeighbourPattern::junction_at(Location place) const {
    const VertexId vertex = links_.network().vertex_at(place);
    return vertex != no_id && links_.network().is_junction(vertex) ? vertex : no_id;
}

void NeighbourPattern::add(Location event) {
    if (const VertexId junction = junction_at(event); junction != no_id) {
        ++on_junction_[junction];
        return;
    }
    const auto [link, position] = links_.place_of(event);
    positions_[link].insert(std::ranges::upper_bound(positions_[link], position), position);
}

void NeighbourPattern::remove(Location event) {
    if (const VertexId junction = junction_at(event); junction != no_id) {
        --on_junction_[junction];
        return;
    }
    const auto [link, position] = links_.place_of(event);
    positions_[link].erase(std::ranges::upper_bound(positions_[link], position) - 1);
}

NeighbourPattern::LinkEvents NeighbourPattern::events_on(std::uint32_t link) const {
    const std::vector<double>& own = positions_[link];
    if (own.empty()) return {link};
    return {link, own.front(), links_[link].length - own.back(), own.size()};
}

int NeighbourPattern::pairs_at(VertexId vertex, std::uint32_t on_it,
                               const LinkEvents& changed) const {
    const auto seen = [&](LinkEnd end) {
        const LinkEvents extent = end.link == changed.link ? changed : events_on(end.link);
        return std::pair(end.is_start ? extent.from_start : extent.from_end, extent.events);
    };
    const std::span<const LinkEnd> ends = ends_at(vertex);
    int pairs = std::max(0, static_cast<int>(on_it) - 1);
    for (std::size_t at = 0; at < ends.size(); ++at) {
        const auto [distance, events] = seen(ends[at]);
        if (on_it > 0) pairs += close(distance);
        for (std::size_t other = 0; other < at && on_it == 0 && distance <= limit_; ++other) {
            // The only event on a loop is not its own neighbour.
            if (ends[other].link != ends[at].link || events > 1)
                pairs += close(distance + seen(ends[other]).first);
        }
    }
    return pairs;
}

bool NeighbourPattern::is_bridge(std::uint32_t link) const {
    return positions_[link].empty() && links_[link].length <= limit_;
}

int NeighbourPattern::gain_on(VertexId junction) const {
    const std::uint32_t present = on_junction_[junction];
    int pairs = pairs_at(junction, present + 1, {}) - pairs_at(junction, present, {});
    for (const LinkEnd end : ends_at(junction)) {
        if (present == 0 && is_bridge(end.link) && on_junction_[links_.vertex_at(end.other())] > 0)
            ++pairs;
    }
    return pairs;
}

int NeighbourPattern::gain(Location place) const {
    if (const VertexId junction = junction_at(place); junction != no_id) return gain_on(junction);
    const auto [id, position] = links_.place_of(place);
    const Link& link = links_[id];
    const std::vector<double>& own = positions_[id];
    const auto next = std::ranges::lower_bound(own, position);
    const double behind = next == own.begin() ? infinity : position - *(next - 1);
    const double ahead = next == own.end() ? infinity : *next - position;
    int pairs = close(behind) + close(ahead) - close(behind + ahead);
    if (std::isfinite(behind + ahead)) return pairs;
    const LinkEvents before = events_on(id);
    const LinkEvents after{id, std::min(before.from_start, position),
                           std::min(before.from_end, link.length - position), before.events + 1};
    const auto change_at = [&](VertexId vertex) {
        return pairs_at(vertex, on_junction_[vertex], after) -
               pairs_at(vertex, on_junction_[vertex], before);
    };
    pairs += change_at(link.from);
    if (link.to == link.from) return pairs;
    if (is_bridge(id) && on_junction_[link.from] > 0 && on_junction_[link.to] > 0) --pairs;
    return pairs + change_at(link.to);
}

std::vector<Location> NeighbourPattern::steps() const {
    std::vector<Location> places;
    const auto add_step = [&](LinkPlace place) {
        if (place.position > 0.0 && place.position < links_[place.link].length)
            places.push_back(links_.location_at(place));
    };
    for (std::uint32_t link = 0; link < links_.size(); ++link) {
        for (const double position : positions_[link]) {
            for (const double shift : {-radius_, 0.0, radius_}) add_step({link, position + shift});
        }
        for (const LinkEnd end : {LinkEnd{link, true}, LinkEnd{link, false}}) {
            const VertexId vertex = links_.vertex_at(end);
            if (on_junction_[vertex] > 0) add_step(links_.inside(end, radius_));
            for (const LinkEnd other : ends_at(vertex)) {
                const LinkEvents seen = events_on(other.link);
                if (other.id() != end.id())
                    add_step(links_.inside(
                        end, radius_ - (other.is_start ? seen.from_start : seen.from_end)));
            }
        }
    }
    return places;
}

std::vector<Location> draw_markov(const StreetLinks& links, const Sampler& arrivals, double mean,
                                  double radius, double gamma, Rng& rng) {
    NeighbourPattern present(links, radius);
    std::vector<Location> alive;
    // In lifetimes. Events that attract each other live longer, and so take longer to settle.
    const double duration = 15.0 * std::pow(std::max(1.0, gamma), 3);
    for (double time = 0.0;;) {
        const double rate = mean + as_double(alive.size());
        time -= std::log1p(-rng.uniform()) / rate;
        if (!(time < duration)) return alive;
        if (rng.uniform() * rate < mean) {
            const Location arrival = arrivals.draw(rng);
            if (rng.uniform() >= std::pow(gamma, present.gain(arrival))) continue;
            present.add(alive.emplace_back(arrival));
            continue;
        }
        std::swap(alive[rng.below(alive.size())], alive.back());
        present.remove(alive.back());
        if (rng.uniform() * std::pow(gamma, present.gain(alive.back())) < 1.0) {
            alive.pop_back();
        } else {
            present.add(alive.back());
        }
    }
}

}  // namespace lnet
