#include "streets/links.hpp"

#include <algorithm>
#include <array>

namespace lnet {
namespace {

bool ends_links(const Network& network, const std::vector<bool>& breaks, VertexId vertex) {
    return network.degree(vertex) != 2 || (!breaks.empty() && breaks[vertex]);
}

Link follow(const Network& network, const std::vector<bool>& breaks, VertexId from, Arc arc) {
    Link link{{arc}, from, arc.head, arc.length};
    while (link.to != from && !ends_links(network, breaks, link.to)) {
        const std::span<const Arc> exits = network.arcs(link.to);
        arc = exits[0].id == (arc.id ^ 1U) ? exits[1] : exits[0];
        link.arcs.push_back(arc);
        link.to = arc.head;
        link.length += arc.length;
    }
    return link;
}

/// A ring starts at its westernmost point, wherever the file happened to begin it.
void place_origin(const Shapes& shapes, Link& ring) {
    Point least{infinity, infinity};
    double before = 0.0;
    for (const Arc& arc : ring.arcs) {
        for (std::size_t at = shapes.lines().start(arc.edge());
             at < shapes.lines().start(arc.edge() + 1); ++at) {
            if (!(shapes.lines().points()[at] < least)) continue;
            least = shapes.lines().points()[at];
            ring.origin = before + (arc.is_forward() ? shapes.offset_of(at)
                                                     : arc.length - shapes.offset_of(at));
        }
        before += arc.length;
    }
}

}  // namespace

Location Link::location_at(double position) const {
    position += origin;
    if (position > length && origin > 0.0) position -= length;
    std::size_t at = 0;
    while (at + 1 < arcs.size() && position > arcs[at].length) position -= arcs[at++].length;
    const Arc& arc = arcs[at];
    return {arc.edge(),
            std::clamp(arc.is_forward() ? position : arc.length - position, 0.0, arc.length)};
}

std::vector<Link> find_links(const Network& network, const Shapes& shapes,
                             const std::vector<bool>& breaks) {
    using Key = std::array<Point, 3>;
    std::vector<std::pair<Key, Link>> found;
    std::vector<bool> is_used(network.edge_count(), false);
    const auto keyed = [&](VertexId from, Arc first) {
        Link link = follow(network, breaks, from, first);
        const bool is_ring = !ends_links(network, breaks, from);
        if (is_ring) place_origin(shapes, link);
        const Point third = shapes.point_at(link.location_at(link.length / 3.0));
        const Point start =
            is_ring ? shapes.point_at(link.location_at(0.0)) : network.vertices()[from];
        const Key key{start, is_ring ? start : network.vertices()[link.to], third};
        return std::pair(key, std::move(link));
    };
    for (const bool takes_rings : {false, true}) {
        for (VertexId vertex = 0; vertex < network.vertex_count(); ++vertex) {
            if (ends_links(network, breaks, vertex) == takes_rings) continue;
            for (const Arc& arc : network.arcs(vertex)) {
                if (is_used[arc.edge()]) continue;
                auto forward = keyed(vertex, arc);
                const Link& link = forward.second;
                for (const Arc& step : link.arcs) is_used[step.edge()] = true;
                const std::span<const Arc> exits = network.arcs(link.to);
                auto backward =
                    keyed(link.to, *std::find_if(exits.begin(), exits.end(), [&](const Arc& exit) {
                              return exit.id == (link.arcs.back().id ^ 1U);
                          }));
                found.push_back(std::move(backward.first < forward.first ? backward : forward));
            }
        }
    }
    std::sort(found.begin(), found.end(),
              [](const auto& a, const auto& b) { return a.first < b.first; });
    std::vector<Link> links;
    links.reserve(found.size());
    for (auto& entry : found) links.push_back(std::move(entry.second));
    return links;
}

double median_link_length(const Network& network) {
    std::vector<double> lengths;
    for (VertexId vertex = 0; vertex < network.vertex_count(); ++vertex) {
        if (network.degree(vertex) == 2) continue;
        for (const Arc& arc : network.arcs(vertex))
            lengths.push_back(follow(network, {}, vertex, arc).length);
    }
    return lengths.empty() ? network.total_length() : median(std::move(lengths));
}

StreetLinks::StreetLinks(const Network& network, const Shapes& shapes,
                         const std::vector<bool>& breaks)
    : network_(network),
      shapes_(shapes),
      links_(find_links(network, shapes, breaks)),
      placing_(network.edge_count()) {
    for (std::uint32_t id = 0; id < links_.size(); ++id) {
        double entry = 0.0;
        for (const Arc& arc : links_[id].arcs) {
            placing_[arc.edge()] = {id, arc.is_forward(), entry};
            entry += arc.length;
        }
    }
    ends_ = Groups<LinkEnd>(network.vertex_count(), [&](const auto& add) {
        for (std::uint32_t id = 0; id < links_.size(); ++id) {
            if (!ends_links(network, breaks, links_[id].from)) continue;
            add(links_[id].from, LinkEnd{id, true});
            add(links_[id].to, LinkEnd{id, false});
        }
    });
}

LinkPlace StreetLinks::place_of(Location location) const {
    const Placing& placing = placing_[location.edge];
    const Link& link = links_[placing.link];
    const double along =
        placing.entry - link.origin +
        (placing.is_forward ? location.offset
                            : network_.edge(location.edge).length - location.offset);
    return {placing.link,
            along < -network_.tolerance() ? along + link.length : std::max(0.0, along)};
}

std::size_t StreetLinks::arc_at(const Link& link, double along) const {
    const auto after =
        std::partition_point(link.arcs.begin() + 1, link.arcs.end(),
                             [&](const Arc& arc) { return placing_[arc.edge()].entry < along; });
    return static_cast<std::size_t>(after - link.arcs.begin()) - 1;
}

Location StreetLinks::location_at(LinkPlace place) const {
    const Link& link = links_[place.link];
    double along = place.position + link.origin;
    if (along > link.length && link.origin > 0.0) along -= link.length;
    const Arc& arc = link.arcs[arc_at(link, along)];
    along -= placing_[arc.edge()].entry;
    return {arc.edge(), std::clamp(arc.is_forward() ? along : arc.length - along, 0.0, arc.length)};
}

void StreetLinks::add_stretches(std::uint32_t id, double from, double to,
                                std::vector<Stretch>& stretches) const {
    const Link& link = links_[id];
    const double rounding = 4.0 * network_.tolerance(link.length);
    for (const double shift : {link.origin, link.origin - link.length}) {
        for (std::size_t at = arc_at(link, from + shift); at < link.arcs.size(); ++at) {
            const Arc& arc = link.arcs[at];
            double first = from + shift - placing_[arc.edge()].entry;
            double last = to + shift - placing_[arc.edge()].entry;
            if (last <= 0.0) break;
            first = first < rounding ? 0.0 : first > arc.length - rounding ? arc.length : first;
            last = last < rounding ? 0.0 : last > arc.length - rounding ? arc.length : last;
            if (last <= first) continue;
            stretches.push_back(arc.is_forward()
                                    ? Stretch{arc.edge(), first, last}
                                    : Stretch{arc.edge(), arc.length - last, arc.length - first});
        }
    }
}

double StreetLinks::heading(LinkEnd end, double reach) const {
    const Point corner = network_.vertices()[vertex_at(end)];
    const Point ahead = point_at(inside(end, std::min(reach, links_[end.link].length / 2.0)));
    return std::atan2(ahead.y - corner.y, ahead.x - corner.x);
}

}  // namespace lnet
