#pragma once

#include <algorithm>

#include "network/surface.hpp"

namespace lnet {

/// A stretch along which the distance from some source grows steadily.
struct Ray {
    EdgeId edge = 0;
    bool is_forward = true;  ///< whether it runs towards larger offsets
    double offset = 0.0;     ///< where it begins
    double distance = 0.0;   ///< from the source, there
    double length = 0.0;

    [[nodiscard]] double offset_after(double along) const {
        return is_forward ? offset + along : std::max(0.0, offset - along);
    }
    /// How far along the ray an offset of its edge lies; negative behind it.
    [[nodiscard]] double along(double at) const { return is_forward ? at - offset : offset - at; }
    [[nodiscard]] Stretch stretch() const {
        return is_forward ? Stretch{edge, offset, offset + length}
                          : Stretch{edge, offset_after(length), offset};
    }
};

/// Two fronts enter a gap from its ends, at distances `here` and `there` from the source. Returns
/// how far the first gets before they meet.
[[nodiscard]] inline double share_of_gap(double here, double there, double gap, double tolerance) {
    const double share = (there + gap - here) / 2.0;
    return share >= gap - tolerance ? gap : share <= tolerance ? 0.0 : share;
}

/// The length of the ray that is within the radius and before the fronts meet; not positive if
/// none.
[[nodiscard]] inline double length_in_disc(const Ray& ray, double there, double radius,
                                           double tolerance) {
    return std::min(share_of_gap(ray.distance, there, ray.length, tolerance),
                    radius - ray.distance);
}

/// Calls cast(ray, there) for each way out of the source and of each vertex that a finished search
/// has reached. The ray runs to the next of those, whose distance is `there`.
template <typename Search, typename Cast>
void for_each_gap(const Search& search, const Cast& cast) {
    const Network& network = search.network();
    const Location source = search.source();
    const EdgeId split = search.source_vertex() == no_id ? source.edge : no_id;
    if (split != no_id) {
        const Edge& edge = network.edge(split);
        const double rest = edge.length - source.offset;
        cast(Ray{split, false, source.offset, 0.0, source.offset}, search.distance(edge.from));
        cast(Ray{split, true, source.offset, 0.0, rest}, search.distance(edge.to));
        cast(Ray{split, true, 0.0, search.distance(edge.from), source.offset}, 0.0);
        cast(Ray{split, false, edge.length, search.distance(edge.to), rest}, 0.0);
    }
    for (const VertexId vertex : search.reached()) {
        const double here = search.distance(vertex);
        for (const Arc& arc : network.arcs(vertex)) {
            if (arc.edge() == split) continue;
            cast(Ray{arc.edge(), arc.is_forward(), arc.is_forward() ? 0.0 : arc.length, here,
                     arc.length},
                 search.distance(arc.head));
        }
    }
}

/// Visits rays that cover the disc of a finished search, each place once. The radius must not be
/// beyond the search's own.
template <typename Search, typename Visit>
void for_each_ray(const Search& search, double radius, const Visit& visit) {
    const double tolerance = search.network().tolerance();
    for_each_gap(search, [&](Ray ray, double there) {
        ray.length = length_in_disc(ray, there, radius, tolerance);
        if (ray.length > 0.0) visit(ray);
    });
}

}  // namespace lnet
