#include "simulate/directional.hpp"

#include "paths/dynamic_pattern.hpp"

namespace lnet {

LabelledPattern keep_in_line(const Shapes& shapes, const LabelledPattern& clusters,
                             Bearing bearing) {
    LabelledPattern kept{{}, {}, clusters.parents};
    for (std::size_t at = 0; at < clusters.events.size(); ++at) {
        const Location parent = clusters.parents[static_cast<std::size_t>(clusters.labels[at])];
        if (!bearing.joins(shapes.point_at(parent), shapes.point_at(clusters.events[at]))) continue;
        kept.events.push_back(clusters.events[at]);
        kept.labels.push_back(clusters.labels[at]);
    }
    return kept;
}

std::vector<Location> draw_immigration_death(const Network& network, const Shapes& shapes,
                                             const Sampler& arrivals,
                                             const ImmigrationOptions& options, Rng& rng) {
    DynamicPattern present(network, options.r_max);
    std::vector<Location> alive;
    for (double time = 0.0;;) {
        const double rate = options.mean + as_double(alive.size());
        time -= std::log1p(-rng.uniform()) / rate;
        if (!(time < 10.0)) return alive;
        if (rng.uniform() * rate >= options.mean) {
            std::swap(alive[rng.below(alive.size())], alive.back());
            present.remove(alive.back());
            alive.pop_back();
            continue;
        }
        const Location arrival = arrivals.draw(rng);
        double chance = 1.0;
        for (const DynamicPattern::NearbyEvent& other : present.near(arrival)) {
            const bool in_line =
                options.bearing.joins(shapes.point_at(arrival), shapes.point_at(other.location));
            if (other.distance > options.r_min && !in_line) chance *= options.gamma;
        }
        if (rng.uniform() >= chance) continue;
        alive.push_back(arrival);
        present.add(arrival);
    }
}

}  // namespace lnet
