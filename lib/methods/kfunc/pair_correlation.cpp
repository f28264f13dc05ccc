#include <numbers>
#include <utility>

#include "base/distributions.hpp"
#include "methods/kfunc/relatives.hpp"

// Pairs are binned narrowly, with the first few moments of their offsets in each bin. A Taylor
// series then gives the Gaussian sum at any r to twelve digits, at a few multiplications a pair.
namespace lnet {
namespace {

constexpr std::size_t powers = 8;
constexpr double bins_per_bandwidth = 8.0;

double smoothed_at(double z, std::span<const double> moments) {
    double sum = 0.0;
    const double last = as_double(moments.size() / powers);
    for (auto bin = static_cast<std::size_t>(std::max(0.0, (z - 9.0) * bins_per_bandwidth));
         as_double(bin) < std::min(last, (z + 9.0) * bins_per_bandwidth); ++bin) {
        const double gap = z - (as_double(bin) + 0.5) / bins_per_bandwidth;
        double previous = 0.0;
        double term = std::exp(-gap * gap / 2.0);  // times Hermite's polynomial, over the factorial
        for (std::size_t power = 0; power < powers; ++power) {
            sum += term * moments[bin * powers + power];
            previous = std::exchange(term, (gap * term - previous) / as_double(power + 1));
        }
    }
    return std::max(0.0, sum) / std::sqrt(2.0 * std::numbers::pi);
}

}  // namespace

std::vector<double> pair_correlation(const Metric& metric, const PairedEvents& paired,
                                     const KOptions& options, double bandwidth,
                                     const Progress& progress) {
    const PairedSites sites(metric.network(), paired);
    const auto bins = static_cast<std::size_t>(options.r_max / bandwidth * bins_per_bandwidth) + 1;
    const auto add_pairs = [&](PairFinder& finder, std::size_t site, std::span<double> sums) {
        if (sites.from[site] == 0.0) return;
        for (const Pair& pair :
             finder.within(sites.sites.locations[site], options.r_max, options.weighing())) {
            const double z = pair.distance / bandwidth;
            const std::size_t bin =
                std::min(bins - 1, static_cast<std::size_t>(z * bins_per_bandwidth));
            const double offset = z - (as_double(bin) + 0.5) / bins_per_bandwidth;
            double term = options.counts(pair) ? pair.weight * sites.between(site, pair.site) : 0.0;
            for (std::size_t power = 0; power < powers; ++power, term *= offset)
                sums[bin * powers + power] += term;
        }
    };
    const std::vector<double> moments =
        sum_over_sources(metric.finders(sites.sites, options.r_max), sites.sites.size(),
                         bins * powers, add_pairs, progress);
    const double divisor = bandwidth * pair_divisor(metric.network(), paired, options);
    std::vector<double> g = options.distances();
    for (double& r : g)
        r = smoothed_at(r / bandwidth, moments) / divisor /
            (normal_tail(-r / bandwidth) - normal_tail((options.r_max - r) / bandwidth));
    return g;
}

}  // namespace lnet
