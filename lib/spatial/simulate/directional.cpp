#include "simulate/directional.hpp"

#include "paths/dynamic_pattern.hpp"

namespace lnet {
namespace {

/// The factor by which the events present lower the chance of one more at a place.
double welcome(const Shapes& shapes, const ImmigrationOptions& options, DynamicPattern& present,
               Location place) {
    const Point point = shapes.point_at(place);
    double chance = 1.0;
    for (const DynamicPattern::NearbyEvent& other : present.near(place)) {
        if (other.distance > options.r_min &&
            !options.bearing.joins(point, shapes.point_at(other.location)))
            chance *= options.gamma;
    }
    return chance;
}

}  // namespace

LabelledPattern keep_in_line(const Shapes& shapes, const LabelledPattern& clusters, Bearing bearing,
                             double gamma, Rng& rng) {
    LabelledPattern kept{{}, {}, clusters.parents};
    for (std::size_t at = 0; at < clusters.events.size(); ++at) {
        const Location parent = clusters.parents[static_cast<std::size_t>(clusters.labels[at])];
        if (!bearing.joins(shapes.point_at(parent), shapes.point_at(clusters.events[at])) &&
            (gamma == 0.0 || rng.uniform() >= gamma))
            continue;
        kept.events.push_back(clusters.events[at]);
        kept.labels.push_back(clusters.labels[at]);
    }
    return kept;
}

Process directional_cluster_process(const Network& network, const Shapes& shapes,
                                    ClusterLevels levels, Bearing bearing, double gamma,
                                    double scale, std::size_t count) {
    if (gamma == 1.0) return nested_cluster_process(network, std::move(levels), count);
    const auto miss = [&](const ClusterLevel& level) {
        return std::abs(std::log(level.radius / scale));
    };
    const auto thinned =
        static_cast<std::size_t>(std::ranges::min_element(levels, {}, miss) - levels.begin());
    const Thinning kept = [&shapes, bearing, gamma, thinned](std::size_t level, Location parent,
                                                             Location child) {
        return level != thinned || bearing.joins(shapes.point_at(parent), shapes.point_at(child))
                   ? 1.0
                   : gamma;
    };
    // Thinning multiplies an event's siblings by the chance that two are kept over that of one.
    Rng rng(1, Purpose::design);
    double one = 0.0;
    double two = 0.0;
    for (const Location parent : Sampler(network).draw(4000, rng)) {
        const auto child = [&] {
            const double distance = std::abs(rng.normal()) * levels[thinned].radius;
            return kept(thinned, parent, random_walk(network, parent, distance, rng));
        };
        const double first = child();
        one += first;
        two += first * child();
    }
    for (std::size_t level = 0; level <= thinned; ++level) levels[level].size *= one / two;
    return nested_cluster_process(network, std::move(levels), count, kept);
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
        if (rng.uniform() >= welcome(shapes, options, present, arrival)) continue;
        alive.push_back(arrival);
        present.add(arrival);
    }
}

// Metropolis sampling: each event in turn is offered a place anywhere.
Process fixed_immigration_process(const Network& network, const Shapes& shapes,
                                  const ImmigrationOptions& options, std::size_t count) {
    if (options.gamma == 1.0) return binomial_process(Sampler(network), count);
    return [&network, &shapes, arrivals = Sampler(network), options, count](Rng& rng) {
        std::vector<Location> events = arrivals.draw(count, rng);
        DynamicPattern present(network, options.r_max);
        for (const Location event : events) present.add(event);
        for (int sweep = 0; sweep < 15; ++sweep) {
            for (Location& event : events) {
                present.remove(event);
                const Location offered = arrivals.draw(rng);
                const double here = welcome(shapes, options, present, event);
                if (rng.uniform() * here <= welcome(shapes, options, present, offered))
                    event = offered;
                present.add(event);
            }
        }
        return events;
    };
}

}  // namespace lnet
