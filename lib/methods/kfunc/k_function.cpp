#include "methods/kfunc/k_function.hpp"

#include <numeric>

#include "base/error.hpp"
#include "methods/kfunc/neighbourhoods.hpp"
#include "paths/in_batches.hpp"

namespace lnet {

std::vector<double> KOptions::distances() const {
    std::vector<double> r(steps + 1, r_max);
    for (std::size_t step = 0; step < steps; ++step)
        r[step] = r_max * as_double(step) / as_double(steps);
    return r;
}

double pair_divisor(const Network& network, const PairedEvents& paired, const KOptions& options) {
    if (paired.is_inhomogeneous && options.normaliser == Normaliser::length)
        return network.total_length();
    double from = 0.0, to = 0.0, both = 0.0;
    for (std::size_t event = 0; event < paired.events.size(); ++event) {
        from += paired.from[event];
        to += paired.to[event];
        both += paired.from[event] * paired.to[event];
    }
    const double divisor =
        paired.is_inhomogeneous ? from : (from * to - both) / network.total_length();
    return divisor > 0.0 ? divisor : infinity;
}

std::vector<double> k_function(const Metric& metric, const PairedEvents& paired,
                               const KOptions& options, const Progress& progress) {
    const PairedSites sites(metric.network(), paired);
    const std::span<const std::uint32_t> own = sites.source_sites;
    const std::span<const Location> sources = sites.sources;
    const auto add = [&](std::span<const Pair> pairs, double tolerance, const PairSource first,
                         std::span<double> sums) {
        const StepFinder step_of(options.r_max, options.steps, tolerance);
        in_batches<8>(
            pairs.size(), [&](std::size_t at) { return step_of(pairs[at].distance); },
            [&](std::size_t at, std::size_t step) {
                if (options.counts(pairs[at]))
                    sums[step] += pairs[at].weight * first.with(pairs[at].site);
            });
    };
    const auto by_pairs = [&](PairFinder& finder, std::size_t source, std::span<double> sums) {
        add(finder.within(sources[source], options.r_max, options.weighing()), finder.tolerance(),
            sites.source(own[source]), sums);
    };
    const auto by_dates = [&](std::span<const Pair> pairs, double tolerance,
                              std::span<const std::uint32_t> events, std::span<double> sums) {
        add(pairs, tolerance, sites.source(paired, events), sums);
    };
    const auto by_rings = [&](std::span<const Ring> rings, std::size_t source,
                              std::span<double> sums) {
        const double from = sites.from[own[source]];
        sums[0] += options.coincident_weight(rings) * sites.own_pairs[own[source]];
        in_batches<8>(
            rings.size(), [&](std::size_t at) { return rings[at].step; },
            [&](std::size_t at, std::uint32_t step) {
                if (options.counts(rings[at]))
                    sums[step] += from * rings[at].weight / rings[at].perimeter;
            });
    };
    NeighbourSum sum{sources, true, options.steps + 1, by_pairs, by_rings};
    sum.dated = {paired.dates, &sites.sites, own, by_dates};
    std::vector<double> k =
        sum_over_neighbourhoods(metric, sites.sites, sites.to, options, sum, progress);
    std::partial_sum(k.begin(), k.end(), k.begin());
    const double divisor = pair_divisor(metric.network(), paired, options);
    for (double& value : k) value /= divisor;
    return k;
}

void require_pairs(std::size_t events) {
    if (events < 2)
        throw DataError("the K function needs at least two events, and there {}",
                        events == 0 ? "are none" : "is only one");
}

std::vector<double> k_function(const Network& network, std::span<const Location> events,
                               const KOptions& options, std::span<const double> intensity) {
    require_pairs(events.size());
    return k_function(*path_metric(network), PairedEvents(events, intensity), options);
}

std::vector<double> local_k(const Metric& metric, const PairedEvents& paired,
                            const PairedEvents* centres, const KOptions& options,
                            const Progress& progress) {
    const PairedSites sites(metric.network(), paired);
    const PairedEvents& own = centres != nullptr ? *centres : paired;
    const Sites sources =
        centres != nullptr ? find_sites(metric.network(), own.events) : sites.sites;
    struct Around {
        double sum = 0.0;  // over the other sites, unless given centres
        double at_zero = 0.0;
    };
    std::vector<Around> of_source(sources.size());
    std::vector<std::optional<Around>> of_event(own.dates ? own.events.size() : 0);
    const auto add_up = [&](std::span<const Pair> pairs, std::size_t source) {
        Around around;
        for (const Pair& pair : pairs) {
            if (!options.counts(pair)) continue;
            if (centres == nullptr && pair.site == source) {
                around.at_zero = pair.weight;
            } else {
                around.sum += pair.weight * sites.to[pair.site];
            }
        }
        return around;
    };
    const auto by_pairs = [&](PairFinder& finder, std::size_t source, std::span<double> /*sums*/) {
        of_source[source] = add_up(
            finder.within(sources.locations[source], options.r_max, options.weighing()), source);
    };
    const auto by_dates = [&](std::span<const Pair> pairs, double /*tolerance*/,
                              std::span<const std::uint32_t> events, std::span<double> /*sums*/) {
        const Around around = add_up(pairs, sources.of_event[events.front()]);
        for (const std::uint32_t event : events) of_event[event] = around;
    };
    const auto by_rings = [&](std::span<const Ring> rings, std::size_t source,
                              std::span<double> /*sums*/) {
        double sum = 0.0;
        for (const Ring& ring : rings)
            sum += options.counts(ring) ? ring.weight / ring.perimeter : 0.0;
        of_source[source] = {sum, options.coincident_weight(rings)};
    };
    KOptions one_step = options;
    one_step.steps = 1;
    NeighbourSum job{sources.locations, centres == nullptr, 0, by_pairs, by_rings};
    job.dated = {own.dates, &sources, {}, by_dates};
    static_cast<void>(
        sum_over_neighbourhoods(metric, sites.sites, sites.to, one_step, job, progress));
    const double targets = accurate_sum(paired.to);
    std::vector<double> values;
    for (std::size_t event = 0; event < own.events.size(); ++event) {
        const std::uint32_t source = sources.of_event[event];
        const double itself = centres == nullptr ? paired.to[event] : 0.0;
        const double scale = paired.is_inhomogeneous ? 1.0
                                                     : metric.network().total_length() /
                                                           std::max(1.0, targets - itself);
        const double stacked =
            centres == nullptr ? sites.to[source] - paired.as_target(event) : 0.0;
        const Around around =
            own.dates ? of_event[event].value_or(of_source[source]) : of_source[source];
        values.push_back(own.from[event] == 0.0
                             ? missing
                             : scale * std::max(0.0, around.sum + around.at_zero * stacked));
    }
    return values;
}

}  // namespace lnet
