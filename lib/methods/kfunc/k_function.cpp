#include "methods/kfunc/k_function.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>

#include "base/error.hpp"
#include "network/sites.hpp"
#include "paths/bounded_search.hpp"
#include "paths/perimeter.hpp"
#include "paths/site_index.hpp"

namespace lnet {
namespace {

/// The events of one site, each weighing 1/λ.
struct SiteWeight {
    double total = 0.0;
    double own_pairs = 0.0;  ///< summed over the ordered pairs within the site
};

std::vector<SiteWeight> weigh_sites(const Sites& sites, std::span<const double> intensity) {
    std::vector<SiteWeight> weights(sites.size());
    for (std::size_t event = 0; event < sites.of_event.size(); ++event) {
        const double weight = intensity.empty() ? 1.0 : 1.0 / intensity[event];
        if (!(weight > 0.0 && weight < 1e150)) {
            throw DataError("events, row {}: the intensity is {}, but must be a positive number",
                            event, intensity[event]);
        }
        SiteWeight& site = weights[sites.of_event[event]];
        site.own_pairs += 2.0 * weight * site.total;
        site.total += weight;
    }
    return weights;
}

/// One thread's means of adding up the pairs that start at a site.
class PairCounter {
public:
    PairCounter(const Network& network, const Sites& sites, const SiteIndex& index,
                const std::vector<SiteWeight>& weights, const KOptions& options)
        : sites_(sites),
          index_(index),
          weights_(weights),
          options_(options),
          search_(network, options.r_max) {}

    /// Adds each pair to the first step that reaches it.
    void add_pairs_from(std::size_t site, std::span<double> sums) {
        search_.run(sites_.locations[site]);
        index_.find(search_, neighbours_);
        const bool corrected = options_.correction == Correction::ang;
        if (corrected && neighbours_.size() > 1) perimeter_.build(search_);

        const double tolerance = search_.tolerance();
        const double steps = as_double(options_.steps);
        const double steps_per_unit = steps / options_.r_max;
        const double weight = weights_[site].total;
        double coincident = weights_[site].own_pairs;
        for (const Neighbour& other : neighbours_) {
            const double pairs = weight * weights_[other.site].total;
            if (other.distance <= tolerance) {
                if (other.site != site) coincident += pairs;
                continue;
            }
            const double position = std::min((other.distance - tolerance) * steps_per_unit, steps);
            const auto whole = static_cast<std::uint32_t>(position);
            sums[whole + (position > whole ? 1 : 0)] +=
                corrected ? pairs / perimeter_.count(other.distance) : pairs;
        }
        if (options_.coincident == Coincident::count) {
            sums[0] +=
                coincident / (corrected ? directions_from(search_.network(), search_.source()) : 1);
        }
    }

private:
    const Sites& sites_;
    const SiteIndex& index_;
    const std::vector<SiteWeight>& weights_;
    const KOptions& options_;
    BoundedSearch search_;
    Perimeter perimeter_;
    std::vector<Neighbour> neighbours_;
};

std::vector<double> sum_pairs(const Network& network, const Sites& sites,
                              const std::vector<SiteWeight>& weights, const KOptions& options,
                              const Progress& progress) {
    const SiteIndex index(network, sites.locations);
    const Chunks chunks(sites.size());
    std::vector<std::vector<double>> partial(chunks.size());
    std::mutex progress_lock;
    std::size_t done = 0;
    parallel_for(
        chunks.size(), [&] { return PairCounter(network, sites, index, weights, options); },
        [&](PairCounter& counter, std::size_t chunk) {
            std::vector<double> sums(options.steps + 1, 0.0);
            for (std::size_t site = chunks.begin(chunk); site < chunks.end(chunk); ++site) {
                counter.add_pairs_from(site, sums);
            }
            partial[chunk] = std::move(sums);
            if (progress) {
                const std::lock_guard lock(progress_lock);
                progress(++done, chunks.size());
            }
        });

    std::vector<double> sums(options.steps + 1, 0.0);
    for (const std::vector<double>& part : partial) {
        for (std::size_t step = 0; step < sums.size(); ++step) sums[step] += part[step];
    }
    std::partial_sum(sums.begin(), sums.end(), sums.begin());
    return sums;
}

}  // namespace

std::vector<double> KOptions::distances() const {
    std::vector<double> r(steps + 1, r_max);
    for (std::size_t step = 0; step < steps; ++step) {
        r[step] = r_max * as_double(step) / as_double(steps);
    }
    return r;
}

std::vector<double> k_function(const Network& network, std::span<const Location> events,
                               const KOptions& options, std::span<const double> intensity,
                               const Progress& progress) {
    if (events.size() < 2) {
        throw DataError("the K function needs at least two events, and there {}",
                        events.empty() ? "are none" : "is only one");
    }
    const Sites sites = find_sites(network, events);
    const std::vector<SiteWeight> weights = weigh_sites(sites, intensity);
    std::vector<double> k = sum_pairs(network, sites, weights, options, progress);

    const double n = as_double(events.size());
    double divisor = n * (n - 1.0) / network.total_length();
    if (!intensity.empty() && options.normaliser == Normaliser::length) {
        divisor = network.total_length();
    } else if (!intensity.empty()) {
        divisor = 0.0;
        for (const SiteWeight& weight : weights) divisor += weight.total;
    }
    for (double& value : k) value /= divisor;
    return k;
}

}  // namespace lnet
