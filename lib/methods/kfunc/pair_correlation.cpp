#include <array>
#include <cstring>
#include <numbers>
#include <utility>

#include "base/distributions.hpp"
#include "base/vector_clones.hpp"
#include "methods/kfunc/neighbourhoods.hpp"
#include "methods/kfunc/relatives.hpp"
#include "paths/in_batches.hpp"

// Pairs are binned, with the first moments of their offsets from the middle of each bin. A Taylor
// series then gives the Gaussian sum at any r to twelve digits, at a few multiplications a pair.
namespace lnet {
namespace {

constexpr std::size_t powers = 12;
constexpr double bins_per_bandwidth = 2.0;  // at least

/// Equal bins from 0 to r_max. An offset is in units of their width.
struct MomentBins {
    int count;
    double per_unit;
};

LNET_VECTOR_CLONES void add_pairs(std::span<const Pair> pairs, MomentBins bins, PairSource first,
                                  KOptions options, double* moments) {
    struct Binned {
        double offset, weight;
        double* sums;
    };
    const auto to_bin = [&](std::size_t at) __attribute__((always_inline)) {
        const Pair& pair = pairs[at];
        const double position = pair.distance * bins.per_unit;
        const int bin = std::min(bins.count - 1, static_cast<int>(position));
        return Binned{position - bin - 0.5,
                      options.counts(pair) ? pair.weight * first.with(pair.site) : 0.0,
                      moments + static_cast<std::size_t>(bin) * powers};
    };
    in_batches<32>(
        pairs.size(), to_bin,
        [](std::size_t /*at*/, const Binned& pair) __attribute__((always_inline)) {
            const double square = pair.offset * pair.offset;
            Four terms = Four{1.0, pair.offset, square, square * pair.offset} * pair.weight;
#pragma GCC unroll 3
            for (std::size_t power = 0; power < powers; power += 4) {
                Four sums;
                std::memcpy(&sums, pair.sums + power, sizeof sums);
                sums += terms;
                std::memcpy(pair.sums + power, &sums, sizeof sums);
                terms *= square * square;
            }
        });
}

/// A ring lies in one bin, and its targets are two sorted runs, which go four at a time. Those at
/// distance zero are left out.
LNET_VECTOR_CLONES void add_rings(const Rings& rings, MomentBins bins, double weight,
                                  double* moments) {
    auto ring = rings.begin();
    while (ring != rings.end() && ring->step == 0) ++ring;
    while (ring != rings.end()) {
        const std::uint32_t bin = ring->step - 1;
        std::array<Four, powers> sums{};
        for (; ring != rings.end() && ring->step == bin + 1; ++ring) {
            const double scale = weight / ring->perimeter;
            for (std::size_t side = 0; side < 2; ++side) {
                const Rings::List& list = rings.lists[side];
                const double shift = list.lead * bins.per_unit - (bin + 0.5);
                const std::uint32_t end = ring->ends[side];
                for (std::uint32_t at = ring[-1].ends[side]; at < end; at += 4) {
                    Four offsets, terms;
                    std::memcpy(&offsets, list.distances + at, sizeof offsets);
                    std::memcpy(&terms, list.weights + at, sizeof terms);
                    const auto is_in = FourWhole{0, 1, 2, 3} < std::int64_t{end - at};
                    offsets = is_in ? offsets * bins.per_unit + shift : 0.0;
                    terms = is_in ? terms * scale : 0.0;
                    Four odd = terms * offsets;
                    offsets *= offsets;
#pragma GCC unroll 6
                    for (std::size_t power = 0; power < powers; power += 2) {
                        sums[power] += terms;
                        sums[power + 1] += odd;
                        terms *= offsets;
                        odd *= offsets;
                    }
                }
            }
        }
#pragma GCC unroll 12
        for (std::size_t power = 0; power < powers; ++power) {
            const Four sum = sums[power];
            moments[bin * powers + power] += (sum[0] + sum[2]) + (sum[1] + sum[3]);
        }
    }
}

/// z and the bins' width are in bandwidths.
double smoothed_at(double z, double width, std::span<const double> moments) {
    double sum = 0.0;
    const double last = as_double(moments.size() / powers);
    for (auto bin = static_cast<std::size_t>(std::max(0.0, (z - 9.0) / width));
         as_double(bin) < std::min(last, (z + 9.0) / width); ++bin) {
        const double gap = z - (as_double(bin) + 0.5) * width;
        double previous = 0.0, scale = 1.0;
        double term = std::exp(-gap * gap / 2.0);  // times Hermite's polynomial, over the factorial
        for (std::size_t power = 0; power < powers; ++power, scale *= width) {
            sum += term * scale * moments[bin * powers + power];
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
    KOptions binned = options;
    binned.steps =
        static_cast<std::size_t>(std::ceil(options.r_max / bandwidth * bins_per_bandwidth));
    const MomentBins bins{static_cast<int>(binned.steps), as_double(binned.steps) / options.r_max};
    const auto by_pairs = [&](PairFinder& finder, std::size_t source, std::span<double> sums) {
        add_pairs(finder.within(sites.sources[source], options.r_max, options.weighing()), bins,
                  sites.source(sites.source_sites[source]), options, sums.data());
    };
    const auto by_dates = [&](std::span<const Pair> pairs, double /*tolerance*/,
                              std::span<const std::uint32_t> events, std::span<double> sums) {
        add_pairs(pairs, bins, sites.source(paired, events), options, sums.data());
    };
    const auto by_rings = [&](const Rings& rings, std::size_t source, std::span<double> sums) {
        const std::uint32_t site = sites.source_sites[source];
        double at_zero = sites.own_pairs[site];
        for (std::size_t at = 0; at < rings.size() && rings[at].step == 0; ++at)
            at_zero += sites.from[site] * rings[at].weight;
        at_zero *= options.coincident_weight(rings);
        for (std::size_t power = 0; power < powers; ++power, at_zero *= -0.5)
            sums[power] += at_zero;
        add_rings(rings, bins, sites.from[site], sums.data());
    };
    NeighbourSum sum{sites.sources, true, binned.steps * powers, by_pairs, by_rings, {}, 3.0};
    sum.dated = {paired.dates, &sites.sites, sites.source_sites, by_dates};
    const std::vector<double> moments =
        sum_over_neighbourhoods(metric, sites.sites, sites.to, binned, sum, progress);
    const double divisor = bandwidth * pair_divisor(metric.network(), paired, options);
    std::vector<double> g = options.distances();
    for (double& r : g)
        r = smoothed_at(r / bandwidth, 1.0 / (bins.per_unit * bandwidth), moments) / divisor /
            (normal_tail(-r / bandwidth) - normal_tail((options.r_max - r) / bandwidth));
    return g;
}

}  // namespace lnet
