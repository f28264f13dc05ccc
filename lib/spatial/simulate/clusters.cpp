#include "simulate/clusters.hpp"

#include <cmath>

#include "paths/bounded_search.hpp"
#include "paths/rays.hpp"

namespace lnet {
namespace {

void add_from_disc(const BoundedSearch& search, double radius, std::size_t count, Rng& rng,
                   std::vector<Location>& events) {
    std::vector<Ray> rays;
    std::vector<double> ends;
    for_each_ray(search, radius, [&](const Ray& ray) {
        rays.push_back(ray);
        ends.push_back((ends.empty() ? 0.0 : ends.back()) + ray.length);
    });
    for (; count > 0 && rays.empty(); --count) events.push_back(search.source());
    for (; count > 0; --count) {
        const auto end = std::lower_bound(ends.begin(), ends.end(), rng.uniform() * ends.back());
        const Ray& ray = rays[static_cast<std::size_t>(end - ends.begin())];
        events.push_back({ray.edge, ray.offset_after(rng.uniform() * ray.length)});
    }
}

}  // namespace

Location random_walk(const Network& network, Location start, double distance, Rng& rng) {
    std::uint32_t arc = rng.below(2) == 0 ? forward_arc(start.edge) : backward_arc(start.edge);
    double along =
        distance + (arc % 2 == 0 ? start.offset : network.edge(start.edge).length - start.offset);
    // After this many turns, as on a tiny island, the walk is independent of its start.
    for (int turns = 0; turns < 10'000 && along > network.edge(arc / 2).length; ++turns) {
        const Edge& edge = network.edge(arc / 2);
        along -= edge.length;
        const std::span<const Arc> exits = network.arcs(arc % 2 == 0 ? edge.to : edge.from);
        const std::uint32_t chosen =
            exits.size() == 1 ? exits[0].id : exits[rng.below(exits.size() - 1)].id;
        arc = chosen == (arc ^ 1U) ? exits.back().id : chosen;
    }
    const double length = network.edge(arc / 2).length;
    if (along > length) along = std::fmod(along, length);
    return {arc / 2, arc % 2 == 0 ? along : length - along};
}

std::vector<Location> draw_cells(const Surface& surface, double mean, Rng& rng) {
    std::vector<double> shares;
    const double shift = rng.uniform();
    for (std::size_t cell = 0; as_double(cell) - shift < mean; ++cell) {
        const double chance = rng.uniform();
        for (int count = chance < 0.1 ? 0 : chance < 89.0 / 90.0 ? 1 : 10; count > 0; --count) {
            const double place = as_double(cell) - shift + rng.uniform();
            if (place >= 0.0 && place < mean) shares.push_back(place / mean);
        }
    }
    std::sort(shares.begin(), shares.end());
    std::vector<Location> events;
    double before = 0.0;
    for (std::size_t row = 0; row < surface.values().size(); ++row) {
        const Stretch& stretch = surface.stretches()[row];
        const double own = surface.values()[row] * stretch.length() / surface.integral();
        while (events.size() < shares.size() && shares[events.size()] < before + own)
            events.push_back({stretch.edge, std::lerp(stretch.start, stretch.end,
                                                      (shares[events.size()] - before) / own)});
        before += own;
    }
    return events;
}

LabelledPattern draw_clusters(const Network& network, const Sampler& parents,
                              const ClusterOptions& options, Rng& rng) {
    LabelledPattern drawn;
    BoundedSearch search(network, options.radius);
    double cluster = 0.0;
    drawn.parents = parents.draw(rng.poisson(options.parents), rng);
    for (const Location parent : drawn.parents) {
        const std::size_t count = rng.poisson(options.size);
        if (options.shape == ClusterShape::matern) {
            search.run(parent);
            add_from_disc(search, options.radius, count, rng, drawn.events);
        } else {
            for (std::size_t child = 0; child < count; ++child) {
                drawn.events.push_back(
                    random_walk(network, parent, std::abs(rng.normal()) * options.radius, rng));
            }
        }
        drawn.labels.resize(drawn.events.size(), cluster++);
    }
    return drawn;
}

}  // namespace lnet
