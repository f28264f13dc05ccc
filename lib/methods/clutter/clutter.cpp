#include "methods/clutter/clutter.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "base/parameter_error.hpp"
#include "methods/clutter/space_time.hpp"

namespace lnet {
namespace {

constexpr std::size_t most_chosen_components = 5;

/// The volumes, and beside them the rows that have too few neighbours for any.
VolumeSample sample_of(const Neighbourhoods& all, std::size_t k) {
    const std::span<const double> volumes = all.discs.volumes(k);
    VolumeSample sample(volumes, all.events, k);
    sample.may_be_rare = all.may_be_rare;
    for (std::size_t row = 0; row < volumes.size(); ++row) {
        if (std::isnan(volumes[row]))
            sample.add_isolated(all.others[row], all.whole[row], all.events[row]);
    }
    return sample;
}

Neighbourhoods measure(const Network& network, std::span<const Location> events,
                       std::size_t first_k, std::size_t last_k, const Surface* background,
                       const TimeWindows* windows, const Progress& progress = {}) {
    Sites sites = find_sites(network, events);
    const std::size_t rows = windows != nullptr ? events.size() : sites.size();
    if (as_double(last_k + 1 - first_k) * as_double(rows) > 2e8)
        throw ParameterError("{} neighbours of {} places would take too much memory; lower `k`",
                             last_k, rows);
    if (windows != nullptr)
        return space_time_neighbourhoods(network, sites, *windows, first_k, last_k, background,
                                         progress);
    return spatial_neighbourhoods(network, std::move(sites), first_k, last_k, background);
}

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

/// The entropy of the classification, per event of the smaller component.
double entropy_per_feature(const Mixture& mixture, double entropy, const VolumeSample& sample) {
    return entropy / (sample.total * std::min(mixture.shares[0], mixture.shares[1]));
}

std::size_t choose_k(const Neighbourhoods& all, std::size_t k_max, NeighbourRule rule,
                     std::vector<double>& entropies) {
    entropies.assign(k_max, missing);
    std::vector<double> criteria(k_max, infinity);
    parallel_for(k_max, [&](std::size_t at) {
        const VolumeSample sample = sample_of(all, at + 1).pooled();
        if (complete(sample) < 2.0) return;
        const Mixture mixture = fit_mixture(sample, 2);
        entropies[at] = entropy(mixture, sample);
        criteria[at] = entropy_per_feature(mixture, entropies[at], sample);
    });
    if (rule == NeighbourRule::entropy) return levelling_point(entropies);
    return 1 + static_cast<std::size_t>(std::min_element(criteria.begin(), criteria.end()) -
                                        criteria.begin());
}

Mixture choose_mixture(const VolumeSample& sample, const ClutterOptions& options,
                       std::vector<double>& criteria) {
    std::optional<std::size_t> components = options.components;
    const VolumeSample pooled = sample.pooled();
    if (!components) {
        for (std::size_t count = 1; count <= most_chosen_components; ++count) {
            criteria.push_back(bic(fit_mixture(pooled, count), pooled));
        }
        components = 1 + static_cast<std::size_t>(
                             std::min_element(criteria.begin(), criteria.end()) - criteria.begin());
    }
    Mixture mixture = fit_mixture(pooled, *components);
    Mixture single = fit_mixture(pooled, 1);
    // Mostly isolated events hardly identify two rates, so the evidence for them must be strong.
    const bool lacks_evidence =
        is_mostly_isolated(sample) && bic(single, pooled) <= bic(mixture, pooled);
    // In simulations, random events seldom pass these ratios. BIC is stricter, and misses half of
    // the brief zones.
    const bool is_chance =
        options.needs_evidence &&
        2.0 * (mixture.log_likelihood - single.log_likelihood) / pooled.sharing() <
            (options.windows != nullptr ? 3.0 : 6.0);
    if (lacks_evidence || is_chance) mixture = std::move(single);
    return refine(std::move(mixture), sample);
}

void classify(const Neighbourhoods& all, Clutter& clutter) {
    const bool has_feature = clutter.mixture.rates.size() > 1;
    for (const std::uint32_t row : all.of_event) {
        double neighbours = as_double(clutter.k);
        double volume = all.discs.volumes(clutter.k)[row];
        clutter.volume.push_back(volume);
        clutter.radius.push_back(all.discs.radii(clutter.k)[row]);
        clutter.stacked += volume == 0.0 ? 1U : 0U;
        if (std::isnan(volume)) {
            neighbours = all.others[row];
            volume = all.whole[row];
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
        throw ParameterError("`k` {} needs more events than the {} that there are; lower it",
                             *options.k, n);
    // Discs that hold a large share of all the events are alike, whatever the pattern.
    const std::size_t candidates = options.windows != nullptr ? options.windows->usual_events() : n;
    const std::size_t wanted = std::clamp<std::size_t>(candidates / 4, 1, options.k_max);
    const std::size_t k_max = options.k.value_or(
        options.windows != nullptr ? affordable_k(network, *options.windows, wanted) : wanted);
    const Neighbourhoods all =
        measure(network, events, 1, k_max, options.background, options.windows, options.progress);

    Clutter clutter;
    const std::size_t best_k = choose_k(all, k_max, options.rule, clutter.entropies);
    clutter.k = options.k.value_or(best_k);
    const VolumeSample sample = sample_of(all, clutter.k);
    if (complete(sample) < 2.0) {
        throw ParameterError(
            "with K = {} there is nothing to fit: the events are stacked on a few spots, or alone "
            "in their parts of the network; try another `k`{}",
            clutter.k, options.windows != nullptr ? ", or a longer `duration`" : "");
    }
    clutter.mixture = choose_mixture(sample, options, clutter.bic);
    // A few pairs estimate a single rate poorly, and the plain count estimates it well.
    if (clutter.mixture.rates.size() == 1 && is_mostly_isolated(sample))
        clutter.mixture.rates[0] = as_double(n) / all.total_volume;
    classify(all, clutter);
    return clutter;
}

double feature_evidence(const Network& network, std::span<const Location> events, std::size_t k,
                        const Surface* background) {
    return feature_evidence(network, events, k, background, nullptr);
}

double feature_evidence(const Network& network, std::span<const Location> events, std::size_t k,
                        const Surface* background, const TimeWindows* windows) {
    const VolumeSample sample =
        sample_of(measure(network, events, k, k, background, windows), k).pooled();
    if (sample.total < 2.0) return 0.0;
    const double gain =
        2.0 * (fit_mixture(sample, 2).log_likelihood - fit_mixture(sample, 1).log_likelihood);
    return gain > 1e-6 ? gain : 0.0;
}

}  // namespace lnet
