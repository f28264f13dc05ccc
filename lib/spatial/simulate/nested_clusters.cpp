#include "simulate/nested_clusters.hpp"

#include <array>
#include <cmath>

#include "network/sites.hpp"
#include "paths/disc_lengths.hpp"
#include "paths/site_index.hpp"
#include "simulate/clusters.hpp"

namespace lnet {
namespace {

// Distances are binned by half octaves up to the reach, and one more bin takes all that is beyond.
constexpr std::size_t rings = 29;
using Bins = std::array<double, rings + 1>;
constexpr std::size_t most_sources = 1000;
// Radii are tried by thirds of an octave, down from half the reach.
constexpr std::size_t radius_count = 37;
constexpr std::size_t least_gap = 6;  // between two levels' radii: a factor of 4
constexpr std::size_t most_levels = 3;
constexpr double least_size = 0.02;  // smaller clusters hardly matter, and are slow to draw

double radius_at(double reach, std::size_t step) {
    return reach * std::exp2(-1.0 - as_double(step) / 3.0);
}

/// The distances from a sample of the events to all the others.
struct PairDistances {
    std::vector<double> bounds;
    Bins counts{};       ///< each unordered pair counts once
    Bins independent{};  ///< the chance of each bin, were the other event unrelated
};

PairDistances measure_pairs(const Network& network, const Shapes& shapes,
                            std::span<const Location> events, double reach,
                            const Surface* background) {
    PairDistances pairs;
    pairs.bounds.resize(rings);
    for (std::size_t ring = 0; ring < rings; ++ring)
        pairs.bounds[ring] = reach * std::exp2(-as_double(rings - 1 - ring) / 2.0);
    const Sites sites = find_sites(network, events);
    const SiteIndex index(network, sites.locations);
    const std::vector<std::uint32_t> order = shapes.map_order(events);
    const std::size_t sources = std::min(events.size(), most_sources);
    const double weight = 1.0 - as_double(sources) / as_double(2 * events.size());
    const double whole = background != nullptr ? background->integral() : network.total_length();
    BoundedSearch search(network, reach);
    std::vector<Neighbour> found;
    for (std::size_t source = 0; source < sources; ++source) {
        const std::uint32_t site = sites.of_event[order[source * events.size() / sources]];
        search.run(sites.locations[site]);
        index.find(search, found);
        double beyond = as_double(events.size() - 1);
        for (const Neighbour& other : found) {
            const auto bound =
                std::lower_bound(pairs.bounds.begin(), pairs.bounds.end() - 1, other.distance);
            const double count = sites.events[other.site] - (other.site == site ? 1.0 : 0.0);
            pairs.counts[static_cast<std::size_t>(bound - pairs.bounds.begin())] += weight * count;
            beyond -= count;
        }
        pairs.counts[rings] += weight * beyond;
        std::vector<double> discs = disc_lengths(search, pairs.bounds, background);
        discs.push_back(whole);
        for (std::size_t bin = 0; bin <= rings; ++bin) {
            const double ring = discs[bin] - (bin > 0 ? discs[bin - 1] : 0.0);
            pairs.independent[bin] += std::max(ring / whole, 1e-15) / as_double(sources);
        }
    }
    return pairs;
}

/// The chance of each bin for two members of one cluster, as if its street did not branch.
Bins sibling_chances(std::span<const double> bounds, double radius) {
    Bins chances{};
    double left = 1.0;
    for (std::size_t ring = 0; ring < rings; ++ring) {
        const double farther = std::erfc(bounds[ring] / (2.0 * radius));
        chances[ring] = left - farther;
        left = farther;
    }
    chances[rings] = left;
    return chances;
}

/// A candidate model: each level's index among the radii, and its share of all pairs.
struct ClusterFit {
    std::vector<std::size_t> steps;
    std::array<double, most_levels> shares{};
    double gain = 0.0;  ///< twice the log of the likelihood ratio to independent events
};

/// By EM, from clusters of one event.
void fit_shares(const PairDistances& pairs, std::span<const Bins> siblings, double others,
                ClusterFit& candidate) {
    const std::size_t levels = candidate.steps.size();
    std::fill_n(candidate.shares.begin(), levels, 1.0 / (others + as_double(most_levels)));
    const double total = accurate_sum(pairs.counts);
    Bins chances{};
    for (int round = 0; round < 40; ++round) {
        const double unrelated = std::max(1e-9, 1.0 - accurate_sum(candidate.shares));
        for (std::size_t bin = 0; bin <= rings; ++bin) {
            chances[bin] = unrelated * pairs.independent[bin];
            for (std::size_t level = 0; level < levels; ++level)
                chances[bin] += candidate.shares[level] * siblings[candidate.steps[level]][bin];
        }
        for (std::size_t level = 0; level < levels; ++level) {
            double responsibility = 0.0;
            for (std::size_t bin = 0; bin <= rings; ++bin)
                responsibility +=
                    pairs.counts[bin] * siblings[candidate.steps[level]][bin] / chances[bin];
            candidate.shares[level] *= responsibility / total;
        }
    }
    candidate.gain = 0.0;
    for (std::size_t bin = 0; bin <= rings; ++bin)
        candidate.gain += 2.0 * pairs.counts[bin] * std::log(chances[bin] / pairs.independent[bin]);
}

/// Extends each candidate by each possible tighter level.
std::vector<ClusterFit> deepened(const std::vector<ClusterFit>& candidates) {
    std::vector<ClusterFit> deeper;
    for (const ClusterFit& candidate : candidates) {
        for (std::size_t step = candidate.steps.empty() ? 0 : candidate.steps.back() + least_gap;
             step < radius_count; ++step)
            deeper.emplace_back(candidate).steps.push_back(step);
    }
    return deeper;
}

}  // namespace

ClusterLevels fit_cluster_levels(const Network& network, const Shapes& shapes,
                                 std::span<const Location> events, double reach,
                                 const Surface* background) {
    if (events.size() < 3) return {};
    const PairDistances pairs = measure_pairs(network, shapes, events, reach, background);
    const double others = as_double(events.size() - 1);
    std::vector<Bins> siblings(radius_count);
    for (std::size_t step = 0; step < radius_count; ++step)
        siblings[step] = sibling_chances(pairs.bounds, radius_at(reach, step));

    ClusterFit kept;
    std::vector<ClusterFit> candidates(1);
    for (std::size_t depth = 1; depth <= most_levels && kept.steps.size() + 1 == depth; ++depth) {
        candidates = deepened(candidates);
        ClusterFit best;
        for (ClusterFit& candidate : candidates) {
            fit_shares(pairs, siblings, others, candidate);
            const double smallest = std::ranges::min(std::span(candidate.shares).first(depth));
            if (candidate.gain > best.gain && smallest * others >= least_size) best = candidate;
        }
        // Two tight clusters that meet by chance make many pairs at once, like a wider cluster.
        const double tighter = others * (accurate_sum(best.shares) - best.shares[0]);
        const double sampled = std::min(1.0, as_double(most_sources) / as_double(events.size()));
        if (best.gain - kept.gain > 8.0 * (1.0 + tighter) * (1.0 + sampled * tighter)) kept = best;
    }
    ClusterLevels levels(kept.steps.size());
    for (std::size_t level = 0; level < levels.size(); ++level)
        levels[level] = {kept.shares[level] * others, radius_at(reach, kept.steps[level])};
    return levels;
}

Process nested_cluster_process(const Network& network, ClusterLevels levels, std::size_t count,
                               Thinning thinning) {
    if (levels.empty()) return binomial_process(Sampler(network), count);
    return [&network, centres = Sampler(network), levels = std::move(levels), count,
            thinning = std::move(thinning)](Rng& rng) {
        std::vector<Location> events;
        std::vector<Location> family;
        std::vector<Location> children;
        while (events.size() < count) {
            family.assign(1, centres.draw(rng));
            for (std::size_t level = 0; level < levels.size(); ++level) {
                const double mean =
                    levels[level].size / (level + 1 < levels.size() ? levels[level + 1].size : 1.0);
                children.clear();
                for (const Location parent : family) {
                    for (std::size_t left = rng.poisson(mean); left > 0; --left) {
                        const double distance = std::abs(rng.normal()) * levels[level].radius;
                        const Location child = random_walk(network, parent, distance, rng);
                        if (!thinning || rng.uniform() < thinning(level, parent, child))
                            children.push_back(child);
                    }
                }
                family.swap(children);
            }
            events.insert(events.end(), family.begin(), family.end());
        }
        events.resize(count);
        return events;
    };
}

}  // namespace lnet
