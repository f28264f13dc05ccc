#include "methods/clutter/clutter.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "base/parameter_error.hpp"
#include "methods/clutter/dated_volumes.hpp"

namespace lnet {
namespace {

constexpr std::size_t most_chosen_components = 5;
/// In simulations, random events seldom pass these gains. BIC is stricter, and misses half of the
/// brief zones.
constexpr double least_gain = 6.0, least_brief_gain = 3.0;

/// The volumes, and beside them the rows that have too few neighbours for any.
VolumeSample sample_of(const Neighbourhoods& all, std::size_t k, double least_rate = 0.0) {
    const std::span<const double> volumes = all.discs.volumes(k);
    VolumeSample sample(volumes, all.events, k);
    sample.may_be_rare = all.may_be_rare;
    sample.least_rate = least_rate;
    for (std::size_t row = 0; row < volumes.size(); ++row) {
        if (std::isnan(volumes[row]))
            sample.add_isolated(all.others[row], all.whole[row], all.events[row]);
    }
    return sample;
}

Neighbourhoods measure(const Network& network, std::span<const Location> events,
                       std::size_t first_k, std::size_t last_k, const Surface* background,
                       const TimeWindows* windows, EventDates dates,
                       const Progress& progress = {}) {
    const Sites sites = find_sites(network, events);
    const std::size_t rows = windows != nullptr ? events.size() : sites.size();
    if (as_double(last_k + 1 - first_k) * as_double(rows) > 2e8)
        throw ParameterError("{} neighbours of {} places would take too much memory; lower `k`",
                             last_k, rows);
    Neighbourhoods all = windows != nullptr
                             ? space_time_neighbourhoods(network, sites, *windows, first_k, last_k,
                                                         background, progress)
                             : spatial_neighbourhoods(network, sites, first_k, last_k, background);
    if (!dates) return all;
    return on_open_roads(all, sites, dates, first_k, last_k, background, windows);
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

/// The likelihood-ratio statistic, scaled to the number of independent volumes.
double gain_over(const Mixture& single, const Mixture& mixture, const VolumeSample& sample) {
    return 2.0 * (mixture.log_likelihood - single.log_likelihood) / sample.sharing();
}

/// The least rate of an outbreak: that of a place with twice as many events a day in the window as
/// outside it. Without a bound, the slow drift of a city's rates splits its events in two.
double least_outbreak_rate(const Neighbourhoods& all, const TimeWindows& windows) {
    const double mean_rate = as_double(all.of_event.size()) / all.total_volume;
    return 2.0 * mean_rate / (1.0 + windows.duration() / windows.timeline.days());
}

/// Whether the first component is beyond chance, and more likely than not for some event.
bool shows_outbreak(const Mixture& mixture, double gain, const VolumeSample& pooled) {
    if (gain < least_brief_gain) return false;
    for (std::size_t row = 0; row < pooled.volumes.size(); ++row) {
        if (mixture.posterior(pooled.neighbours[row], pooled.volumes[row]) > 0.5) return true;
    }
    return false;
}

std::size_t choose_k(const Neighbourhoods& all, std::size_t k_max, NeighbourRule rule,
                     double least_rate, std::vector<double>& entropies) {
    entropies.assign(k_max, missing);
    std::vector<double> criteria(k_max, infinity), gains(k_max, -infinity);
    parallel_for(k_max, [&](std::size_t at) {
        const VolumeSample sample = sample_of(all, at + 1, least_rate).pooled();
        if (complete(sample) < 2.0) return;
        const Mixture mixture = fit_mixture(sample, 2);
        entropies[at] = entropy(mixture, sample);
        if (least_rate > 0.0) {
            gains[at] = gain_over(fit_mixture(sample, 1), mixture, sample);
            if (!shows_outbreak(mixture, gains[at], sample)) return;
        }
        criteria[at] = entropy_per_feature(mixture, entropies[at], sample);
    });
    if (rule == NeighbourRule::entropy) return levelling_point(entropies);
    // If no K shows an outbreak, the one that comes nearest.
    const auto best = std::ranges::min_element(criteria);
    return 1 + static_cast<std::size_t>(*best < infinity
                                            ? best - criteria.begin()
                                            : std::ranges::max_element(gains) - gains.begin());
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
    const double gain = gain_over(single, mixture, pooled);
    const bool is_chance =
        options.seeks_outbreaks()
            ? !shows_outbreak(mixture, gain, pooled)
            : options.needs_evidence &&
                  gain < (options.windows != nullptr ? least_brief_gain : least_gain);
    if (lacks_evidence || is_chance) mixture = std::move(single);
    return refine(std::move(mixture), sample);
}

void classify(const Neighbourhoods& all, bool seeks_outbreaks, Clutter& clutter) {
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
        const double posterior = has_feature ? clutter.mixture.posterior(neighbours, volume) : 0.0;
        std::size_t component = clutter.mixture.classify(neighbours, volume);
        // Outbreaks are rare, so most events that merely look like one are clutter.
        if (has_feature && seeks_outbreaks && component == 0 && posterior <= 0.5) component = 1;
        clutter.component.push_back(as_double(component));
        clutter.feature.push_back(has_feature && component == 0 ? 1.0 : 0.0);
        clutter.posterior.push_back(posterior);
    }
}

}  // namespace

bool ClutterOptions::seeks_outbreaks() const {
    return needs_evidence && windows != nullptr &&
           (windows->allows_for_habits || background != nullptr);
}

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
    const Neighbourhoods all = measure(network, events, 1, k_max, options.background,
                                       options.windows, options.dates, options.progress);
    const double least_rate =
        options.seeks_outbreaks() ? least_outbreak_rate(all, *options.windows) : 0.0;

    Clutter clutter;
    const std::size_t best_k = choose_k(all, k_max, options.rule, least_rate, clutter.entropies);
    clutter.k = options.k.value_or(best_k);
    const VolumeSample sample = sample_of(all, clutter.k, least_rate);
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
    classify(all, options.seeks_outbreaks(), clutter);
    return clutter;
}

double feature_evidence(const Network& network, std::span<const Location> events, std::size_t k,
                        const Surface* background) {
    return feature_evidence(network, events, k, background, nullptr);
}

double feature_evidence(const Network& network, std::span<const Location> events, std::size_t k,
                        const Surface* background, const TimeWindows* windows, EventDates dates) {
    const VolumeSample sample =
        sample_of(measure(network, events, k, k, background, windows, dates), k).pooled();
    if (sample.total < 2.0) return 0.0;
    const double gain =
        2.0 * (fit_mixture(sample, 2).log_likelihood - fit_mixture(sample, 1).log_likelihood);
    return gain > 1e-6 ? gain : 0.0;
}

}  // namespace lnet
