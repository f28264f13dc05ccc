#include "base/parameter_error.hpp"
#include "base/quadrature.hpp"
#include "methods/density/estimators.hpp"
#include "methods/density/plane_sums.hpp"

namespace lnet::density {
namespace {

/// The job's places, then points from which its lixels get their means.
struct PlaneTargets {
    PlaneTargets(const DensityJob& job, double bandwidth)
        : points(job.shapes.points_at(job.places)) {
        for (std::size_t place = 0; place < points.size(); ++place)
            factors.push_back(job.scale(place));
        for (std::uint32_t row = 0; row < job.lixels.size(); ++row) {
            const Stretch& lixel = job.lixels[row];
            const double factor = job.lixel_scale.empty() ? 1.0 : job.lixel_scale[row];
            const double parts = lixel.length() / (bandwidth * factor);
            for_each_node(parts, parts < 0.3 ? 2 : 3, [&](double share, double weight) {
                points.push_back(
                    job.shapes.point_at({lixel.edge, lixel.start + share * lixel.length()}));
                factors.push_back(factor);
                shares.emplace_back(row, weight);
            });
        }
    }

    std::vector<Point> points;
    std::vector<double> factors;
    std::vector<std::pair<std::uint32_t, double>> shares;
};

std::vector<double> ground_per_map(const DensityJob& job) {
    std::vector<double> ratios;
    for (EdgeId edge = 0; edge < job.network.edge_count(); ++edge) {
        ratios.push_back(job.network.edge(edge).length /
                         std::max(1e-300, planar_length(job.shapes.lines()[edge])));
    }
    return ratios;
}

/// The kernel is unnormalised, with height 1 / factor^2: the constant cancels in either correction.
std::vector<double> sums_at(const PlaneSources& sources, std::span<const Point> targets,
                            const Smoothing& smoothing, double factor) {
    const double deviation = smoothing.bandwidth * factor;
    std::vector<double> sums = smoothing.kernel == KernelShape::gaussian
                                   ? sources.gaussian_sums(targets, deviation)
                                   : sources.disc_sums(targets, 2.0 * deviation);
    for (double& sum : sums) sum /= factor * factor;
    return sums;
}

/// The kernel's integral over the roads, about each of the first targets that is wanted.
std::vector<double> road_masses(const DensityJob& job, const Smoothing& smoothing,
                                const PlaneTargets& targets, std::span<const double> wanted) {
    const PlaneSources roads(job.shapes.lines(), ground_per_map(job));
    std::vector<double> masses(wanted.size(), 1e-300);
    const Ladder ladder(job);
    for (const double rung : ladder.rungs()) {
        std::vector<std::size_t> ids;
        std::vector<Point> points;
        for (std::size_t id = 0; id < wanted.size(); ++id) {
            if (wanted[id] == 0.0 || Ladder::share(targets.factors[id], rung) == 0.0) continue;
            ids.push_back(id);
            points.push_back(targets.points[id]);
        }
        const std::vector<double> sums = sums_at(roads, points, smoothing, rung);
        for (std::size_t at = 0; at < ids.size(); ++at)
            masses[ids[at]] += Ladder::share(targets.factors[ids[at]], rung) * sums[at];
    }
    return masses;
}

/// At a nearly isolated event the grid's error would swamp the other events' contribution, so that
/// is summed directly.
void leave_out_exactly(const DensityJob& job, double bandwidth, const PlaneTargets& targets,
                       std::span<const double> masses, bool by_source, Density& result) {
    const std::span<const Point> points = std::span(targets.points).first(job.weights.size());
    const PlaneSources sources(points, {});
    const double reach = 9.0 * bandwidth * Ladder(job).rungs().back();
    for (std::size_t site = 0; site < points.size(); ++site) {
        const double own = job.weights[site] * result.own[site];
        result.others.push_back(result.places[site] - own);
        if (result.others[site] >= 1e-3 * own) continue;
        result.others[site] = 0.0;
        for (const SegmentId other : sources.near(points[site], reach)) {
            if (other.line == site || job.weights[other.line] == 0.0) continue;
            const double square = std::pow(job.scale(other.line), 2);
            result.others[site] += job.weights[other.line] / square /
                                   masses[by_source ? other.line : site] *
                                   std::exp(-squared_distance(points[site], points[other.line]) /
                                            (2.0 * square * bandwidth * bandwidth));
        }
    }
}

}  // namespace

Density convolution(const DensityJob& job, const Smoothing& smoothing) {
    if (smoothing.correction == EdgeCorrection::none)
        throw ParameterUsageError(
            "the convolution needs `correction` uniform or diggle, to be per length and not per "
            "area");
    if (smoothing.kernel != KernelShape::gaussian && smoothing.kernel != KernelShape::uniform)
        throw ParameterUsageError("the convolution has `kernel` gaussian and uniform only");
    const PlaneTargets targets(job, smoothing.bandwidth);
    const bool by_source = smoothing.correction == EdgeCorrection::diggle;
    std::vector<double> masses = by_source ? road_masses(job, smoothing, targets, job.weights)
                                           : std::vector(job.weights.size(), 1.0);
    Density result(job);
    result.own.assign(job.weights.size(), 0.0);
    std::vector<double> values(targets.points.size(), 0.0);
    const Ladder ladder(job);
    for (const double rung : ladder.rungs()) {
        std::vector<Point> points;
        std::vector<double> weights;
        for (std::size_t site = 0; site < job.weights.size(); ++site) {
            const double share = Ladder::share(job.scale(site), rung) / masses[site];
            if (share == 0.0 || job.weights[site] == 0.0) continue;
            points.push_back(targets.points[site]);
            weights.push_back(share * job.weights[site]);
            result.own[site] += share / (rung * rung);
        }
        if (points.empty()) continue;
        const std::vector<double> sums =
            sums_at(PlaneSources(points, std::move(weights)), targets.points, smoothing, rung);
        for (std::size_t id = 0; id < values.size(); ++id) values[id] += sums[id];
    }
    if (!by_source) {
        masses = road_masses(job, smoothing, targets, values);
        for (std::size_t id = 0; id < values.size(); ++id) values[id] /= masses[id];
        for (std::size_t site = 0; site < result.own.size(); ++site)
            result.own[site] /= masses[site];
    }
    std::copy_n(values.begin(), job.places.size(), result.places.begin());
    if (job.leaves_out && smoothing.kernel == KernelShape::gaussian)
        leave_out_exactly(job, smoothing.bandwidth, targets, masses, by_source, result);
    for (std::size_t at = 0; at < targets.shares.size(); ++at)
        result.lixels[targets.shares[at].first] +=
            targets.shares[at].second * values[job.places.size() + at];
    return result;
}

double convolution_cost(const DensityJob& job, const Smoothing& smoothing) {
    double targets = as_double(job.places.size());
    for (const Stretch& lixel : job.lixels)
        targets += 2.0 + 3.0 * lixel.length() / smoothing.bandwidth;
    if (targets > 1e8) return infinity;  // some 8 GB
    const double rungs = as_double(Ladder(job).rungs().size());
    if (smoothing.kernel == KernelShape::gaussian) return 1e-6 * targets * (1.0 + rungs / 5.0);
    std::vector<Point> sample = job.shapes.points_at(job.sites());
    for (std::size_t row = 0; row < job.lixels.size(); row += 1 + job.lixels.size() / 200) {
        if (row == 0) sample.clear();
        sample.push_back(job.shapes.point_at({job.lixels[row].edge, job.lixels[row].start}));
    }
    const double near = PlaneSources(job.shapes.lines(), ground_per_map(job))
                            .mean_count_near(sample, 2.0 * smoothing.bandwidth);
    return 1e-9 * targets * (rungs * 200.0 + 25.0 * near * std::sqrt(rungs));
}

}  // namespace lnet::density
