#include "base/error.hpp"
#include "methods/density/estimators.hpp"
#include "methods/density/fused.hpp"
#include "methods/density/heat.hpp"
#include "methods/density/heat_transform.hpp"

namespace lnet {
namespace {

constexpr double rung_ratio = 1.12;

void add_to(std::vector<double>& sums, const std::vector<double>& values) {
    for (std::size_t at = 0; at < sums.size(); ++at) sums[at] += values[at];
}

Density heat_kernel(const DensityJob& job, const Smoothing& smoothing) {
    Density result(job);
    const density::Ladder ladder(job);
    for (const double rung : ladder.rungs()) {
        std::vector<Location> sources;
        std::vector<double> weights;
        for (std::size_t site = 0; site < job.weights.size(); ++site) {
            const double weight = job.weights[site] * density::Ladder::share(job.scale(site), rung);
            if (weight == 0.0) continue;
            sources.push_back(job.places[site]);
            weights.push_back(weight);
        }
        const HeatDensity part(job.network, sources, smoothing.bandwidth * rung, weights);
        add_to(result.lixels, part.means(job.lixels));
        add_to(result.places, part.at(job.places));
    }
    if (job.leaves_out) heat::leave_out(job, smoothing.bandwidth, result);
    return result;
}

Density by_method(const DensityJob& job, const Smoothing& smoothing) {
    switch (smoothing.method) {
        case DensityMethod::heat:
            return heat_kernel(job, smoothing);
        case DensityMethod::sum:
            return density::kernel_sum(job, smoothing);
        case DensityMethod::convolution:
            return density::convolution(job, smoothing);
        case DensityMethod::voronoi:
            return density::voronoi(job, smoothing);
        case DensityMethod::fused:
            return FusedDensity(job).estimate(smoothing.penalty);
        default:
            return density::equal_split(job, smoothing);
    }
}

}  // namespace

density::Ladder::Ladder(const DensityJob& job) {
    double least = 1.0;
    double most = 1.0;
    for (const std::span<const double> factors : {job.place_scale, job.lixel_scale}) {
        for (const double factor : factors) {
            least = std::min(least, factor);
            most = std::max(most, factor);
        }
    }
    const double step = std::log(rung_ratio);
    for (auto rung = static_cast<int>(std::floor(std::log(least) / step));
         rung <= std::ceil(std::log(most) / step); ++rung) {
        rungs_.push_back(std::pow(rung_ratio, rung));
    }
}

double density::Ladder::share(double factor, double rung) {
    if (factor == rung) return 1.0;
    if (factor >= rung * rung_ratio || rung >= factor * rung_ratio) return 0.0;
    return std::max(0.0, 1.0 - std::abs(std::log(factor / rung)) / std::log(rung_ratio));
}

Density estimate_density(const DensityJob& job, const Smoothing& smoothing) {
    if (has_bandwidth(smoothing.method)) check_bandwidth(job.network, smoothing.bandwidth);
    Density result = by_method(job, smoothing);
    if (job.leaves_out && result.own.empty())
        throw UsageError("this method has no leave-one-out values");
    for (std::size_t site = result.others.size(); site < result.own.size(); ++site) {
        const double others = result.places[site] - job.weights[site] * result.own[site];
        result.others.push_back(others > 1e-13 * result.places[site] ? others : 0.0);
    }
    return result;
}

std::vector<double> without_own(const Density& density, const Sites& sites,
                                std::span<const double> weights) {
    std::vector<double> stacked(sites.size(), 0.0);
    for (std::size_t event = 0; event < weights.size(); ++event)
        stacked[sites.of_event[event]] += weights[event];
    std::vector<double> values;
    for (std::size_t event = 0; event < weights.size(); ++event) {
        const std::uint32_t site = sites.of_event[event];
        values.push_back(density.others[site] +
                         (stacked[site] - weights[event]) * density.own[site]);
    }
    return values;
}

double estimated_cost(const DensityJob& job, const Smoothing& smoothing) {
    if (smoothing.method == DensityMethod::sum) return density::kernel_sum_cost(job, smoothing);
    if (smoothing.method == DensityMethod::convolution)
        return density::convolution_cost(job, smoothing);
    if (smoothing.method == DensityMethod::voronoi)
        return 3e-7 * as_double(smoothing.repeats) *
               as_double(job.network.edge_count() + job.lixels.size() / 10);
    return 0.0;  // it does not depend on the bandwidth
}

}  // namespace lnet
