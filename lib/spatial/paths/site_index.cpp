#include "paths/site_index.hpp"

namespace lnet {

SiteIndex::SiteIndex(const Network& network, std::span<const Location> sites)
    : sites_(sites), from_ends_(network.vertex_count(), [&](const auto& add) {
          for (std::uint32_t site = 0; site < sites.size(); ++site) {
              const Location at = sites[site];
              if (const VertexId vertex = network.vertex_at(at); vertex != no_id) {
                  add(vertex, SiteFromEnd{0.0, infinity, vertex, site, no_id, true});
                  continue;
              }
              const Edge& edge = network.edge(at.edge);
              const double rest = edge.length - at.offset;
              add(edge.from, SiteFromEnd{at.offset, rest, edge.to, site, at.edge, true});
              add(edge.to, SiteFromEnd{rest, at.offset, edge.from, site, at.edge, false});
          }
      }) {
    for (const Location at : sites.first(sites.size() <= few_sites ? sites.size() : 0)) {
        const auto [to_from, to_to] = network.to_ends(at);
        ends_.push_back({to_from, to_to, network.edge(at.edge).from, network.edge(at.edge).to});
    }
    for (VertexId vertex = 0; vertex < network.vertex_count(); ++vertex) {
        const std::span<SiteFromEnd> near = from_ends_[vertex];
        if (near.size() < 2) continue;
        std::sort(near.begin(), near.end(), [](const SiteFromEnd& a, const SiteFromEnd& b) {
            return a.along < b.along || (a.along == b.along && a.site < b.site);
        });
    }
}

void SiteIndex::find(const BoundedSearch& search, std::vector<Neighbour>& found) const {
    if (!ends_.empty() && sites_.size() <= search.reached().size())
        return try_each(
            search, [&](VertexId vertex) { return search.distance(vertex); }, found);
    found.clear();
    const double limit = search.limit();
    const Location source = search.source();
    const bool inside_edge = search.source_vertex() == no_id;
    if (inside_edge) find_on_source_edge(search, found);

    for (const VertexId vertex : search.reached()) {
        for (const SiteFromEnd& from_end : from_ends_[vertex]) {
            const double distance = search.distance(vertex) + from_end.along;
            if (distance > limit) break;
            const double rival = search.distance(from_end.other) + from_end.along_from_other;
            if (rival < distance || (rival == distance && !from_end.wins_ties)) continue;
            if (from_end.edge == source.edge && inside_edge &&
                std::abs(sites_[from_end.site].offset - source.offset) <= limit) {
                continue;  // already found along the edge
            }
            found.push_back({distance, from_end.site});
        }
    }
}

void SiteIndex::find_by_table(const BoundedSearch& search, std::span<const NearbyVertex> vertices,
                              std::vector<Neighbour>& found) const {
    const std::pair leads = search.network().to_ends(search.source());
    try_each(
        search,
        [leads, vertices](VertexId vertex) {
            return std::min(leads.first + vertices[vertex].via_from,
                            leads.second + vertices[vertex].via_to);
        },
        found);
}

template <typename Distance>
void SiteIndex::try_each(const BoundedSearch& search, const Distance& to_vertex,
                         std::vector<Neighbour>& found) const {
    const Location source = search.source();
    const double limit = search.limit();
    found.resize(sites_.size());
    Neighbour* out = found.data();
    for (std::uint32_t site = 0; site < sites_.size(); ++site) {
        const Ends& ends = ends_[site];
        double distance =
            std::min(to_vertex(ends.from) + ends.to_from, to_vertex(ends.to) + ends.to_to);
        if (sites_[site].edge == source.edge)
            distance = std::min(distance, std::abs(sites_[site].offset - source.offset));
        *out = {distance, site};
        out += distance <= limit ? 1 : 0;
    }
    found.resize(static_cast<std::size_t>(out - found.data()));
}

void SiteIndex::find_on_source_edge(const BoundedSearch& search,
                                    std::vector<Neighbour>& found) const {
    const Location source = search.source();
    const Edge& edge = search.network().edge(source.edge);
    const double limit = search.limit();
    auto site = std::partition_point(sites_.begin(), sites_.end(), [&](Location at) {
        return at.edge < source.edge ||
               (at.edge == source.edge && source.offset - at.offset > limit);
    });
    for (; site != sites_.end() && site->edge == source.edge; ++site) {
        const double direct = std::abs(site->offset - source.offset);
        if (direct > limit) break;
        if (search.network().vertex_at(*site) != no_id) continue;
        const double distance = std::min({direct, search.distance(edge.from) + site->offset,
                                          search.distance(edge.to) + (edge.length - site->offset)});
        found.push_back({distance, static_cast<std::uint32_t>(site - sites_.begin())});
    }
}

}  // namespace lnet
