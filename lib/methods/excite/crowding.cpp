#include "methods/excite/crowding.hpp"

#include <array>
#include <bit>
#include <numbers>

#include "base/parallel.hpp"
#include "paths/site_index.hpp"

namespace lnet::excite {
namespace {

/// Octave n has the values of (d / r_max)² from 2^-(n + 1) to 2^-n, and the last all those below.
constexpr std::size_t octaves = 17, terms = 10;
using Series = std::array<std::array<double, terms>, octaves>;

/// Adds a multiple of each Chebyshev polynomial at x.
inline void add_polynomials(double x, double weight, std::array<double, terms>& sums) {
    double before = weight * x, now = weight;
#pragma GCC unroll 10
    for (double& sum : sums) {
        sum += now;
        before = std::exchange(now, 2.0 * x * now - before);
    }
}

/// The kernel's coefficients, by interpolation at Chebyshev's nodes.
Series kernel_series(double radius_over_r_max) {
    Series series{};
    for (std::size_t octave = 0; octave < octaves; ++octave) {
        for (std::size_t node = 0; node < terms; ++node) {
            const double x = std::cos(std::numbers::pi * (as_double(node) + 0.5) / terms);
            const double square =
                std::ldexp(octave + 1 < octaves ? (x + 3.0) / 4.0 : (x + 1.0) / 2.0,
                           -static_cast<int>(octave));
            add_polynomials(x,
                            std::exp(-square / 2.0 / std::pow(radius_over_r_max, 2)) * 2.0 / terms,
                            series[octave]);
        }
        series[octave][0] /= 2.0;
    }
    return series;
}

template <typename Found>
void push_sums(std::span<const double> weights, std::size_t site, const Found& found, double r_max,
               Groups<float>& kept) {
    constexpr double last_top = 1U << (octaves - 1);
    Series sums{};
    std::size_t used = 0;
    for (const auto& other : found) {
        if (other.site == site) continue;
        const double share = other.distance / r_max, square = std::min(share * share, 1.0 - 1e-15);
        const auto bits = std::bit_cast<std::uint64_t>(square);
        const std::size_t octave = std::min<std::size_t>(octaves - 1, 1022 - (bits >> 52U));
        const double x = octave + 1 < octaves
                             ? 2.0 * std::bit_cast<double>(bits + ((octave + 1) << 52U)) - 3.0
                             : 2.0 * square * last_top - 1.0;
        add_polynomials(x, weights[other.site], sums[octave]);
        used = std::max(used, octave + 1);
    }
    for (const auto& of_octave : std::span(sums).first(used)) {
        for (const double sum : of_octave) kept.push(static_cast<float>(sum));
    }
}

}  // namespace

Crowding::Crowding(const Vicinity& vicinity, const std::vector<bool>& is_wanted)
    : vicinity_(vicinity),
      rows_(vicinity.sites().of_event),
      own_(vicinity.sites().events.begin(), vicinity.sites().events.end()) {
    const Sites& sites = vicinity.sites();
    const SiteIndex index(vicinity.network(), sites.locations);
    const Chunks chunks(sites.size());
    sums_.resize(chunks.size());
    parallel_for(
        chunks.size(), [&] { return BoundedSearch(vicinity.network(), vicinity.r_max()); },
        [&](BoundedSearch& search, std::size_t chunk) {
            std::vector<Neighbour> found;
            for (std::size_t site = chunks.begin(chunk); site < chunks.end(chunk); ++site) {
                if (is_wanted[site]) {
                    search.run(sites.locations[site]);
                    index.find(search, found);
                    push_sums(own_, site, found, vicinity.r_max(), sums_[chunk]);
                }
                sums_[chunk].end_group();
            }
        });
}

void Crowding::allow_for_dates(std::span<const ClosePair> pairs) {
    const EventDates& dates = vicinity_.dates();
    if (!dates) return;
    const Sites& sites = vicinity_.sites();
    const double r_max = vicinity_.r_max();
    std::vector<double> weights;
    for (std::size_t site = 0; site < sites.size(); ++site)
        weights.push_back(sites.events[site] / dates.paths->roads().share(sites.locations[site]));
    std::vector<bool> is_parent(rows_.size(), false);
    for (const ClosePair& pair : pairs) is_parent[pair.parent] = true;

    const std::unique_ptr<DatedFinder> finder = dates.paths->finders(sites, r_max)();
    const Groups<std::uint32_t> members = dates.members(sites);
    Groups<float>& sums = sums_.emplace_back();
    for (std::size_t site = 0; site < sites.size(); ++site) {
        if (!dates.paths->matter_within(sites.locations[site], r_max)) continue;
        std::vector<std::uint32_t> parents(members[site].begin(), members[site].end());
        std::erase_if(parents, [&](std::uint32_t event) { return !is_parent[event]; });
        dates.for_each_run(
            *finder, parents, [&] { return finder->find(sites.locations[site], r_max); },
            [&](std::span<const Pair> found, std::span<const std::uint32_t> events) {
                for (const std::uint32_t event : events)
                    rows_[event] = static_cast<std::uint32_t>(own_.size());
                own_.push_back(weights[site]);
                push_sums(weights, site, found, r_max, sums);
                sums.end_group();
            });
    }
}

std::vector<double> Crowding::at(double radius) const {
    const Series kernel = kernel_series(radius / vicinity_.r_max());
    std::vector<double> crowding = own_;
    std::size_t site = 0;
    for (const Groups<float>& chunk : sums_) {
        for (std::size_t at = 0; at < chunk.size(); ++at, ++site) {
            const std::span<const float> sums = chunk[at];
            if (sums.empty()) continue;
            std::array<double, terms> parts{};
            for (std::size_t octave = 0; octave < sums.size() / terms; ++octave) {
#pragma GCC unroll 10
                for (std::size_t term = 0; term < terms; ++term)
                    parts[term] += kernel[octave][term] * sums[octave * terms + term];
            }
            for (const double part : parts) crowding[site] += part;
        }
    }
    return crowding;
}

}  // namespace lnet::excite
