#pragma once

#include <vector>

#include "network/shapes.hpp"

namespace lnet {

/// A road from one junction or dead end to the next, or a ring with neither.
struct Link {
    std::vector<Arc> arcs;
    VertexId from = 0, to = 0;
    double length = 0.0;
    double origin = 0.0;  ///< on a ring, how far along its arcs the positions start

    [[nodiscard]] Location location_at(double position) const;
};

/// Each directed, and all ordered, by where they lie on the map. So they do not depend on how a
/// file orders, directs or breaks its lines. They end at the `breaks` too, which are by vertex, if
/// given.
[[nodiscard]] std::vector<Link> find_links(const Network& network, const Shapes& shapes,
                                           const std::vector<bool>& breaks = {});

[[nodiscard]] double median_link_length(const Network& network);

/// Consecutive numbers of cells, units or rows.
struct Run {
    std::uint32_t first = 0, end = 0;

    [[nodiscard]] std::uint32_t size() const { return end - first; }
};

struct LinkPlace {
    std::uint32_t link = 0;
    double position = 0.0;
};

/// One end of a link, or the way along it from there.
struct LinkEnd {
    std::uint32_t link = 0;
    bool is_start = true;

    [[nodiscard]] LinkEnd other() const { return {link, !is_start}; }
    [[nodiscard]] std::uint32_t id() const { return 2 * link + (is_start ? 0U : 1U); }
};

/// The links of a network, and the way between places on them and on its edges.
class StreetLinks {
public:
    /// The network and the shapes must outlive it.
    StreetLinks(const Network& network, const Shapes& shapes, const std::vector<bool>& breaks = {});

    [[nodiscard]] const Network& network() const { return network_; }
    [[nodiscard]] const Shapes& shapes() const { return shapes_; }
    [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(links_.size()); }
    [[nodiscard]] const Link& operator[](std::uint32_t link) const { return links_[link]; }

    /// Those that leave a junction, a dead end or a break.
    [[nodiscard]] std::span<const LinkEnd> ends_at(VertexId vertex) const { return ends_[vertex]; }
    [[nodiscard]] VertexId vertex_at(LinkEnd end) const {
        return end.is_start ? links_[end.link].from : links_[end.link].to;
    }
    [[nodiscard]] EdgeId edge_at(LinkEnd end) const {
        return (end.is_start ? links_[end.link].arcs.front() : links_[end.link].arcs.back()).edge();
    }
    /// The place so far in from an end.
    [[nodiscard]] LinkPlace inside(LinkEnd end, double distance) const {
        return {end.link, end.is_start ? distance : links_[end.link].length - distance};
    }
    /// In radians: the direction from an end to the place `reach` in, or to the middle.
    [[nodiscard]] double heading(LinkEnd end, double reach) const;

    [[nodiscard]] LinkPlace place_of(Location location) const;
    [[nodiscard]] Location location_at(LinkPlace place) const;
    [[nodiscard]] Point point_at(LinkPlace place) const {
        return shapes_.point_at(location_at(place));
    }
    /// Appends the stretches of edge between two positions, in the link's order.
    void add_stretches(std::uint32_t id, double from, double to,
                       std::vector<Stretch>& stretches) const;

private:
    struct Placing {
        std::uint32_t link = 0;
        bool is_forward = true;
        double entry = 0.0;  ///< how far along its arcs the link enters the edge
    };

    [[nodiscard]] std::size_t arc_at(const Link& link, double along) const;

    const Network& network_;
    const Shapes& shapes_;
    std::vector<Link> links_;
    std::vector<Placing> placing_;
    Groups<LinkEnd> ends_;
};

}  // namespace lnet
