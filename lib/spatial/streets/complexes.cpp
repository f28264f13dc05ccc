#include "streets/complexes.hpp"

#include <algorithm>
#include <utility>

#include "streets/rings.hpp"

namespace lnet {
namespace {

/// Groups of junctions that merge while they stay small.
class Clusters {
public:
    explicit Clusters(const Network& network)
        : network_(network), head_(network.vertex_count()), members_(network.vertex_count()) {
        for (const VertexId junction : network.junctions()) {
            head_[junction] = junction;
            members_[junction] = {junction};
        }
    }

    [[nodiscard]] VertexId head(VertexId junction) const { return head_[junction]; }

    void merge(VertexId a, VertexId b, double widest) {
        a = head(a);
        b = head(b);
        if (members_[a].size() < members_[b].size()) std::swap(a, b);
        if (a == b || !are_within(a, b, widest)) return;
        for (const VertexId member : std::exchange(members_[b], {})) {
            head_[member] = a;
            members_[a].push_back(member);
        }
    }

private:
    [[nodiscard]] bool are_within(VertexId a, VertexId b, double widest) const {
        constexpr std::size_t most_members = 500;  // keeps a vast radius from taking quadratic time
        if (members_[a].size() + members_[b].size() > most_members) return false;
        for (const VertexId one : members_[a]) {
            for (const VertexId other : members_[b]) {
                if (distance(network_.vertices()[one], network_.vertices()[other]) > widest)
                    return false;
            }
        }
        return true;
    }

    const Network& network_;
    std::vector<VertexId> head_;
    std::vector<std::vector<VertexId>> members_;
};

/// Those that join two junctions whose radii overlap, shortest first.
std::vector<std::uint32_t> short_links(const StreetLinks& links, double radius) {
    std::vector<std::uint32_t> found;
    for (std::uint32_t id = 0; id < links.size(); ++id) {
        const Link& link = links[id];
        if (link.length <= 2.0001 * radius && links.network().is_junction(link.from) &&
            links.network().is_junction(link.to))
            found.push_back(id);
    }
    const auto rounded = [&](std::uint32_t id) {
        return std::floor(links[id].length / radius * 50.0 + 0.37);
    };
    std::stable_sort(found.begin(), found.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return rounded(a) < rounded(b); });
    return found;
}

}  // namespace

Complexes::Complexes(const StreetLinks& links, std::span<const Direction> directions,
                     double junction_radius)
    : of_vertex_(links.network().vertex_count(), no_id),
      of_edge_(links.network().edge_count(), no_id) {
    const Network& network = links.network();
    enum class RingRole : std::uint8_t { plain, entry, ring };
    std::vector<RingRole> part(network.vertex_count(), RingRole::plain);
    std::vector<bool> is_on_ring(links.size(), false);
    Clusters clusters(network);
    const double widest_ring = 25.0 * junction_radius;
    for (const std::vector<LinkEnd>& ring : find_rings(links, directions, junction_radius)) {
        for (const LinkEnd step : ring) {
            clusters.merge(links[step.link].from, links[step.link].to, widest_ring);
            part[links.vertex_at(step)] = RingRole::ring;
            is_on_ring[step.link] = true;
        }
    }
    const std::vector<std::uint32_t> close = short_links(links, junction_radius);
    for (const std::uint32_t id : close) {
        for (const auto& [on, off] :
             {std::pair(links[id].from, links[id].to), {links[id].to, links[id].from}}) {
            if (part[on] != RingRole::ring || part[off] != RingRole::plain) continue;
            clusters.merge(on, off, widest_ring);
            part[off] = RingRole::entry;
        }
    }
    for (const std::uint32_t id : close) {
        if (part[links[id].from] == RingRole::plain && part[links[id].to] == RingRole::plain)
            clusters.merge(links[id].from, links[id].to, 4.0001 * junction_radius);
    }

    std::vector<VertexId> order = network.junctions();
    std::sort(order.begin(), order.end(), [&](VertexId a, VertexId b) {
        return network.vertices()[a] < network.vertices()[b];
    });
    for (const VertexId junction : order) {
        std::uint32_t& complex = of_vertex_[clusters.head(junction)];
        if (complex == no_id) {
            complex = static_cast<std::uint32_t>(is_ring_.size());
            is_ring_.push_back(false);
        }
        of_vertex_[junction] = complex;
        if (part[junction] == RingRole::ring) is_ring_[complex] = true;
    }
    members_ = Groups<VertexId>(is_ring_.size(), [&](const auto& add) {
        for (const VertexId junction : order) add(of_vertex_[junction], junction);
    });
    for (std::uint32_t id = 0; id < links.size(); ++id) {
        const Link& link = links[id];
        const std::uint32_t complex = of_vertex_[link.from];
        if (complex == no_id || complex != of_vertex_[link.to] ||
            !(is_on_ring[id] || link.length <= (is_ring_[complex] ? 15.0 : 5.0) * junction_radius))
            continue;
        for (const Arc& arc : link.arcs) of_edge_[arc.edge()] = complex;
    }
}

}  // namespace lnet
