#include "base/parallel.hpp"
#include "methods/density/edge_kernels.hpp"
#include "methods/density/estimators.hpp"
#include "network/lixels.hpp"
#include "paths/query_points.hpp"
#include "paths/rays.hpp"

namespace lnet::density {
namespace {

/// The mass is zero on a component so small that rounding hides it.
double or_infinite(double mass) { return mass > 0.0 ? mass : infinity; }

/// The kernel's integral over the network, about the source of a search that covers it.
double kernel_mass(const BoundedSearch& search, const Kernel& kernel) {
    double mass = 0.0;
    for_each_ray(search, kernel.reach(), [&](const Ray& ray) {
        mass += kernel.mass_to(ray.distance + ray.length) - kernel.mass_to(ray.distance);
    });
    return or_infinite(mass);
}

/// The job's places, then the middles of its lixels, each with its kernel.
struct KernelTargets {
    KernelTargets(const DensityJob& of_job, const Smoothing& of_smoothing)
        : job(of_job), smoothing(of_smoothing) {
        places.reserve(job.places.size() + job.lixels.size());
        places.assign(job.places.begin(), job.places.end());
        for (const Stretch& lixel : job.lixels) places.push_back(lixel.middle());
        for (std::size_t at = 0; at < places.size(); ++at)
            widest = std::max(widest, kernel(at).reach());
    }

    [[nodiscard]] Kernel kernel(std::size_t at) const {
        const bool is_lixel = at >= job.places.size();
        return {smoothing.kernel,
                smoothing.bandwidth * (!is_lixel ? job.scale(at)
                                       : job.lixel_scale.empty()
                                           ? 1.0
                                           : job.lixel_scale[at - job.places.size()])};
    }

    const DensityJob& job;
    const Smoothing& smoothing;
    std::vector<Location> places;
    double widest = 0.0;
};

/// With sites this dense, an edge can usually reuse one of the previous edge's two searches.
bool is_dense(const DensityJob& job) { return job.weights.size() >= job.network.edge_count(); }

/// How many sites share their edge's searches; 0 if each searches alone.
std::size_t sharing(const KernelTargets& targets, EdgeId edge) {
    const DensityJob& job = targets.job;
    if (!job.place_scale.empty() || job.network.edge(edge).length > targets.widest) return 0;
    const auto [first, last] =
        std::equal_range(job.sites().begin(), job.sites().end(), Location{edge, 0.0},
                         [](Location a, Location b) { return a.edge < b.edge; });
    return last - first >= (is_dense(job) ? 2 : 4) ? static_cast<std::size_t>(last - first) : 0;
}

void correct_uniformly(const KernelTargets& targets, std::vector<double>& values,
                       std::vector<double>& own) {
    const Chunks chunks(values.size());
    parallel_for(
        chunks.size(), [&] { return BoundedSearch(targets.job.network, targets.widest); },
        [&](BoundedSearch& search, std::size_t chunk) {
            for (std::size_t at = chunks.begin(chunk); at < chunks.end(chunk); ++at) {
                if (values[at] == 0.0) continue;
                search.run(targets.places[at], targets.kernel(at).reach());
                const double mass = kernel_mass(search, targets.kernel(at));
                values[at] /= mass;
                if (at < own.size()) own[at] /= mass;
            }
        });
}

}  // namespace

Density kernel_sum(const DensityJob& job, const Smoothing& smoothing) {
    const KernelTargets targets(job, smoothing);
    const QueryPoints queries(job.network, targets.places);
    BoundedSearch search(job.network, targets.widest);
    Density result(job);
    const bool needs_mass = smoothing.correction == EdgeCorrection::diggle ||
                            (smoothing.correction == EdgeCorrection::none && job.leaves_out);
    std::vector<double> values(targets.places.size(), 0.0);
    result.own.assign(job.weights.size(), 0.0);
    double total = 0.0;
    EdgeKernels shared(job.network, queries, smoothing.kernel, smoothing.bandwidth);
    EdgeId open = no_id;  // the edge that `shared` is at
    for (std::size_t site = 0; site < job.weights.size(); ++site) {
        job.report(site + 1, job.weights.size());
        if (job.weights[site] == 0.0) continue;
        const Location source = job.places[site];
        if (source.edge != open) {
            if (open != no_id) shared.finish(values);
            open = sharing(targets, source.edge) > 0 ? source.edge : no_id;
            if (open != no_id) shared.start(open);
        }
        const Kernel kernel = targets.kernel(site);
        if (open == no_id) search.run(source, kernel.reach());
        const double mass = !needs_mass     ? missing
                            : open == no_id ? kernel_mass(search, kernel)
                                            : or_infinite(shared.mass(source.offset));
        const double share = smoothing.correction == EdgeCorrection::diggle ? 1.0 / mass : 1.0;
        const double weight = job.weights[site] * share;
        total += weight * mass;
        result.own[site] = share * kernel.at(0.0);
        if (open != no_id) {
            shared.add(source.offset, weight);
            continue;
        }
        queries.for_each_within(search, [&](std::uint32_t id, double distance) {
            values[id] += weight * kernel.at(std::min(distance, kernel.reach()));
        });
    }
    if (open != no_id) shared.finish(values);
    if (smoothing.correction == EdgeCorrection::uniform)
        correct_uniformly(targets, values, result.own);
    result.mass = total;
    std::copy_n(values.begin(), job.places.size(), result.places.begin());
    std::copy_n(values.rbegin(), job.lixels.size(), result.lixels.rbegin());
    return result;
}

double kernel_sum_cost(const DensityJob& job, const Smoothing& smoothing) {
    const KernelTargets targets(job, smoothing);
    const QueryPoints queries(job.network, targets.places);
    BoundedSearch search(job.network, targets.widest);
    const auto cost_of_first = [&](std::size_t count, bool spreads) {
        const std::size_t stride = 1 + count / 40;
        double nanoseconds = 0.0;
        for (std::size_t at = 0; at < count; at += stride) {
            search.run(targets.places[at], targets.kernel(at).reach());
            const double vertices = as_double(search.reached().size());
            double points = 0.0;
            if (spreads)
                queries.for_each_within(
                    search, [&](std::uint32_t /*id*/, double /*distance*/) { ++points; });
            const double alone = 80.0 * vertices + 3.0 * points;
            const std::size_t together =
                spreads && is_dense(job) ? sharing(targets, targets.places[at].edge) : 0;
            nanoseconds +=
                together == 0
                    ? alone
                    : 1.3 * alone / as_double(together) +
                          (smoothing.kernel == KernelShape::epanechnikov ? 0.1 : 0.6) * alone;
        }
        return 1e-9 * nanoseconds * as_double(stride);
    };
    return cost_of_first(job.weights.size(), true) +
           (smoothing.correction == EdgeCorrection::uniform
                ? cost_of_first(targets.places.size(), false)
                : 0.0);
}

}  // namespace lnet::density
