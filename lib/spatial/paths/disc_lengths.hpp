#pragma once

#include <span>
#include <vector>

#include "paths/rays.hpp"

namespace lnet {

/// The distances from the source that a ray spans.
struct DistanceRange {
    double start, length;
};

/// The total length of the rays within each radius. It costs rays times radii, but has no branches.
[[nodiscard]] std::vector<double> lengths_within(std::span<const DistanceRange> rays,
                                                 std::span<const double> radii);

/// The distance ranges of the rays that for_each_ray visits. Valid until the thread's next call.
template <typename Search>
[[nodiscard]] std::span<const DistanceRange> reaches_of(const Search& search, double radius) {
    thread_local std::vector<DistanceRange> kept;
    std::size_t most = 4;  // the source's own
    for (const VertexId vertex : search.reached()) most += search.network().degree(vertex);
    kept.resize(std::max(kept.size(), most));
    DistanceRange* end = kept.data();
    const double tolerance = search.network().tolerance();
    // Branchless append: whether a ray is empty is unpredictable.
    for_each_gap(search, [&](const Ray& ray, double there) {
        const double length = length_in_disc(ray, there, radius, tolerance);
        *end = {ray.distance, length};
        end += static_cast<std::size_t>(length > 0.0);
    });
    return {kept.data(), end};
}

/// The lengths of a search's discs at some radii in rising order or, given a surface, its
/// integrals over them.
template <typename Search>
[[nodiscard]] std::vector<double> disc_lengths(const Search& search, std::span<const double> radii,
                                               const Surface* surface = nullptr) {
    if (radii.empty()) return {};
    if (surface == nullptr && radii.size() <= 48)
        return lengths_within(reaches_of(search, radii.back()), radii);
    std::vector<double> lengths(radii.size() + 1, 0.0);
    std::vector<double> whole(radii.size() + 1, 0.0);  // rays that end before each radius
    for_each_ray(search, radii.back(), [&](const Ray& ray) {
        const auto measure = [&](double length) {
            if (surface == nullptr) return length;
            return surface->integral(
                Ray{ray.edge, ray.is_forward, ray.offset, 0.0, length}.stretch());
        };
        // A binary search without branches, which would be mispredicted half the time.
        std::size_t at = 0;
        for (std::size_t span = radii.size(); span > 1; span -= span / 2) {
            at += radii[at + span / 2 - 1] <= ray.distance ? span / 2 : 0;
        }
        for (; at < radii.size() && radii[at] < ray.distance + ray.length; ++at) {
            lengths[at] += measure(std::max(0.0, radii[at] - ray.distance));
        }
        whole[at] += measure(ray.length);
    });
    lengths.pop_back();
    double inside = 0.0;
    for (std::size_t at = 0; at < radii.size(); ++at) lengths[at] += inside += whole[at];
    return lengths;
}

}  // namespace lnet
