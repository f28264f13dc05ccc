#include "base/parameter_error.hpp"
#include "base/rng.hpp"
#include "methods/density/estimators.hpp"
#include "network/lixels.hpp"
#include "paths/tiling.hpp"

namespace lnet::density {
namespace {

/// Adds the estimate from some of the sites, scaled to the weight of all.
void add_resample(const DensityJob& job, const std::vector<std::uint32_t>& kept, Density& sums) {
    std::vector<Location> seeds;
    double weight = 0.0;
    for (const std::uint32_t site : kept) {
        seeds.push_back(job.places[site]);
        weight += job.weights[site];
    }
    const Tiling tiling(job.network, seeds);
    std::vector<double> levels = tiling.lengths();
    const double scale = weight > 0.0 ? accurate_sum(job.weights) / weight : 0.0;
    for (std::size_t tile = 0; tile < levels.size(); ++tile) {
        levels[tile] = tile < kept.size() && levels[tile] > 0.0
                           ? scale * job.weights[kept[tile]] / levels[tile]
                           : 0.0;
    }
    for (std::size_t place = 0; place < job.places.size(); ++place)
        sums.places[place] += levels[tiling.tile_of(job.places[place])];
    for (std::size_t row = 0; row < job.lixels.size(); ++row) {
        const Stretch& lixel = job.lixels[row];
        for (const Tiling::Piece& piece : tiling.pieces_from({lixel.edge, lixel.start})) {
            const Stretch part = piece.ray.stretch();
            if (part.start >= lixel.end) break;
            sums.lixels[row] +=
                levels[piece.tile] *
                std::max(0.0, std::min(part.end, lixel.end) - std::max(part.start, lixel.start)) /
                lixel.length();
        }
    }
}

}  // namespace

Density voronoi(const DensityJob& job, const Smoothing& smoothing) {
    if (job.leaves_out && smoothing.keep == 1.0)
        throw ParameterUsageError(
            "the Voronoi estimate has leave-one-out values only with `keep` below 1");
    const std::vector<std::uint32_t> order = job.shapes.map_order(job.sites());
    Density result(job);
    result.own.assign(order.size(), 0.0);
    result.others.assign(order.size(), 0.0);
    std::vector<double> absences(order.size(), 0.0);
    Rng rng(smoothing.seed, Purpose::design);
    for (std::size_t repeat = 0; repeat < smoothing.repeats; ++repeat) {
        std::vector<std::uint32_t> kept;
        std::vector<std::uint32_t> absent;
        for (const std::uint32_t site : order)
            (rng.uniform() < smoothing.keep ? kept : absent).push_back(site);
        if (kept.empty()) {
            std::swap(absent[rng.below(absent.size())], absent.back());
            kept.push_back(absent.back());
            absent.pop_back();
        }
        const std::vector<double> before = result.places;
        add_resample(job, kept, result);
        for (const std::uint32_t site : absent) {
            result.others[site] += result.places[site] - before[site];
            ++absences[site];
        }
        job.report(repeat + 1, smoothing.repeats);
    }
    for (double& value : result.lixels) value /= as_double(smoothing.repeats);
    for (double& value : result.places) value /= as_double(smoothing.repeats);
    for (std::size_t site = 0; site < order.size(); ++site) result.others[site] /= absences[site];
    return result;
}

}  // namespace lnet::density
