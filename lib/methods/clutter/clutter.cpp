#include "methods/clutter/clutter.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "methods/clutter/volumes.hpp"
#include "network/lixels.hpp"

namespace lnet {
namespace {

constexpr std::size_t most_chosen_components = 5;

/// How many events each connected part of the network holds, in what volume.
struct Islands {
    Islands(const Network& network, std::span<const Location> all, const Surface* background)
        : parts(find_components(network)), events(parts.size(), 0.0), volume(parts.size(), 0.0) {
        for (const Location event : all) ++events[parts.of_edge[event.edge]];
        for (const Stretch& edge : whole_edges(network)) {
            volume[parts.of_edge[edge.edge]] +=
                background != nullptr ? background->integral(edge) : edge.length();
        }
    }

    /// The volumes, and beside them the events of each part that holds too few for any.
    [[nodiscard]] VolumeSample sample(const NeighbourVolumes& discs, const Sites& sites,
                                      std::size_t k) const {
        VolumeSample all(discs.volumes(k), sites.events, k);
        for (std::size_t part = 0; part < events.size(); ++part) {
            if (events[part] > 0.0 && events[part] <= as_double(k))
                all.add_isolated(events[part] - 1.0, volume[part], events[part]);
        }
        return all;
    }

    Components parts;
    std::vector<double> events, volume;
};

/// Of the events in a sample, those that have K neighbours.
double complete(const VolumeSample& sample) {
    double events = 0.0;
    for (std::size_t row = 0; row < sample.counts.size(); ++row)
        events += sample.neighbours[row] == sample.k ? sample.counts[row] : 0.0;
    return events;
}

bool is_mostly_isolated(const VolumeSample& sample) {
    return complete(sample) < sample.total / 2.0;
}

/// The share of the feature's events that the posterior leaves in doubt.
double doubt(const Mixture& mixture, double entropy, const VolumeSample& sample) {
    return entropy / (sample.total * std::min(mixture.shares[0], mixture.shares[1]));
}

std::size_t choose_k(const NeighbourVolumes& discs, const Sites& sites, const Islands& islands,
                     std::size_t k_max, NeighbourRule rule, std::vector<double>& entropies) {
    entropies.assign(k_max, missing);
    std::vector<double> doubts(k_max, infinity);
    parallel_for(k_max, [&](std::size_t at) {
        const VolumeSample sample = islands.sample(discs, sites, at + 1).pooled();
        if (complete(sample) < 2.0) return;
        const Mixture mixture = fit_mixture(sample, 2);
        entropies[at] = entropy(mixture, sample);
        doubts[at] = doubt(mixture, entropies[at], sample);
    });
    if (rule == NeighbourRule::entropy) return levelling_point(entropies);
    return 1 + static_cast<std::size_t>(std::min_element(doubts.begin(), doubts.end()) -
                                        doubts.begin());
}

Mixture choose_mixture(const VolumeSample& sample, std::optional<std::size_t> components,
                       std::vector<double>& criteria) {
    const VolumeSample pooled = sample.pooled();
    if (!components) {
        for (std::size_t count = 1; count <= most_chosen_components; ++count) {
            criteria.push_back(bic(fit_mixture(pooled, count), pooled));
        }
        components = 1 + static_cast<std::size_t>(
                             std::min_element(criteria.begin(), criteria.end()) - criteria.begin());
    }
    Mixture mixture = fit_mixture(pooled, *components);
    // Mostly isolated events say so little that two rates could be anything; they must be earned.
    if (is_mostly_isolated(sample)) {
        Mixture single = fit_mixture(pooled, 1);
        if (bic(single, pooled) <= bic(mixture, pooled)) mixture = std::move(single);
    }
    return refine(std::move(mixture), sample);
}

void classify(std::span<const Location> events, const Sites& sites, const NeighbourVolumes& discs,
              const Islands& islands, Clutter& clutter) {
    const bool has_feature = clutter.mixture.rates.size() > 1;
    for (std::size_t event = 0; event < events.size(); ++event) {
        double neighbours = as_double(clutter.k);
        double volume = discs.volumes(clutter.k)[sites.of_event[event]];
        clutter.volume.push_back(volume);
        clutter.radius.push_back(discs.radii(clutter.k)[sites.of_event[event]]);
        clutter.stacked += volume == 0.0 ? 1U : 0U;
        if (std::isnan(volume)) {
            const std::uint32_t part = islands.parts.of_edge[events[event].edge];
            neighbours = islands.events[part] - 1.0;
            volume = islands.volume[part];
            ++clutter.isolated;
        }
        const std::size_t component = clutter.mixture.classify(neighbours, volume);
        clutter.component.push_back(as_double(component));
        clutter.feature.push_back(has_feature && component == 0 ? 1.0 : 0.0);
        clutter.posterior.push_back(has_feature ? clutter.mixture.posterior(neighbours, volume)
                                                : 0.0);
    }
}

}  // namespace

Clutter find_clutter(const Network& network, std::span<const Location> events,
                     const ClutterOptions& options) {
    const std::size_t n = events.size();
    if (n < 3)
        throw DataError(
            "telling features from clutter needs at least three events, and there are {}", n);
    if (options.k >= n)
        throw DataError("--k {} needs more events than the {} that there are; lower it", *options.k,
                        n);
    // Discs that hold a large share of all the events are alike, whatever the pattern.
    const std::size_t k_max = options.k.value_or(std::clamp<std::size_t>(n / 4, 1, options.k_max));
    const Sites sites = find_sites(network, events);
    if (as_double(k_max) * as_double(sites.size()) > 2e8)
        throw DataError("{} neighbours of {} places would take too much memory; lower --k", k_max,
                        sites.size());
    const NeighbourVolumes discs(network, sites, 1, k_max, options.background);

    const Islands islands(network, events, options.background);

    Clutter clutter;
    const std::size_t best_k =
        choose_k(discs, sites, islands, k_max, options.rule, clutter.entropies);
    clutter.k = options.k.value_or(best_k);
    const VolumeSample sample = islands.sample(discs, sites, clutter.k);
    if (complete(sample) < 2.0) {
        throw DataError(
            "with K = {} there is nothing to fit: the events are stacked on a few spots, or alone "
            "in their parts of the network; try another --k",
            clutter.k);
    }
    clutter.mixture = choose_mixture(sample, options.components, clutter.bic);
    // Few pairs tell a single rate poorly, and the plain count tells it well.
    if (clutter.mixture.rates.size() == 1 && is_mostly_isolated(sample))
        clutter.mixture.rates[0] = as_double(n) / accurate_sum(islands.volume);
    classify(events, sites, discs, islands, clutter);
    return clutter;
}

double feature_evidence(const Network& network, std::span<const Location> events, std::size_t k,
                        const Surface* background) {
    const Sites sites = find_sites(network, events);
    const VolumeSample sample =
        Islands(network, events, background)
            .sample(NeighbourVolumes(network, sites, k, k, background), sites, k)
            .pooled();
    if (sample.total < 2.0) return 0.0;
    const double gain =
        2.0 * (fit_mixture(sample, 2).log_likelihood - fit_mixture(sample, 1).log_likelihood);
    return gain > 1e-6 ? gain : 0.0;
}

}  // namespace lnet
