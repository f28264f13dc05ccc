#include "simulate/self_exciting.hpp"

#include "base/numbers.hpp"
#include "paths/bounded_search.hpp"
#include "paths/rays.hpp"
#include "simulate/sampler.hpp"

namespace lnet {
namespace {

/// In radii: the Gaussian has fallen to 4e-6.
constexpr double farthest = 5.0;

Ray part_of(const Ray& ray, double from, double length) {
    return {ray.edge, ray.is_forward, ray.offset_after(from), ray.distance + from, length};
}

/// Draws the locations of one event's offspring. A ray is weighted by the Gaussian at its middle,
/// so rays are cut much shorter than the radius.
class OffspringSampler {
public:
    OffspringSampler(const BoundedSearch& search, const Surface& surface, double radius)
        : surface_(surface), radius_(radius), source_(search.source()) {
        for_each_ray(search, farthest * radius, [&](const Ray& ray) {
            const auto pieces = static_cast<std::size_t>(std::ceil(8.0 * ray.length / radius));
            const double length = ray.length / as_double(pieces);
            for (std::size_t piece = 0; piece < pieces; ++piece) {
                rays_.push_back(part_of(ray, as_double(piece) * length, length));
                totals_.push_back(weight(rays_.back()) + (totals_.empty() ? 0.0 : totals_.back()));
            }
        });
    }

    /// Repeated bisection of the ray resolves even a junction's point mass.
    [[nodiscard]] Location draw(Rng& rng) const {
        if (totals_.empty() || !(totals_.back() > 0.0)) return source_;
        const auto chosen =
            std::upper_bound(totals_.begin(), totals_.end() - 1, rng.uniform() * totals_.back());
        Ray ray = rays_[static_cast<std::size_t>(chosen - totals_.begin())];
        for (int halving = 0; halving < 44; ++halving) {
            const Ray near = part_of(ray, 0.0, ray.length / 2.0);
            const Ray far = part_of(ray, ray.length / 2.0, ray.length / 2.0);
            ray = rng.uniform() * (weight(near) + weight(far)) <= weight(near) ? near : far;
        }
        return {ray.edge, ray.offset_after(ray.length / 2.0)};
    }

private:
    [[nodiscard]] double weight(const Ray& ray) const {
        const double z = (ray.distance + ray.length / 2.0) / radius_;
        return surface_.integral(ray.stretch()) * std::exp(-z * z / 2.0);
    }

    const Surface& surface_;
    double radius_;
    Location source_;
    std::vector<Ray> rays_;
    std::vector<double> totals_;
};

double primary_time(const SelfExciting& model, Rng& rng) {
    const double time = rng.uniform(0.0, model.days);
    if (rng.uniform() >= model.rush) return time;
    const double hour = rng.uniform(0.0, 4.0);
    return std::floor(time) + (hour < 2.0 ? 7.0 + hour : 14.0 + hour) / 24.0;
}

}  // namespace

Cascade draw_cascade(const Network& network, const Surface& surface, const SelfExciting& model,
                     Rng& rng) {
    Cascade all;
    all.events = Sampler(surface).draw(rng.poisson(model.events * (1.0 - model.share)), rng);
    all.parents.assign(all.events.size(), missing);
    while (all.times.size() < all.events.size()) all.times.push_back(primary_time(model, rng));
    BoundedSearch search(network, farthest * model.radius);
    for (std::size_t parent = 0; parent < all.events.size() && model.share > 0.0; ++parent) {
        const std::size_t children = rng.poisson(model.share);
        if (children == 0) continue;
        search.run(all.events[parent]);
        const OffspringSampler offspring(search, surface, model.radius);
        for (std::size_t child = 0; child < children; ++child) {
            const double time = all.times[parent] - model.delay * std::log1p(-rng.uniform());
            if (time >= model.days) continue;
            Location place = offspring.draw(rng);
            place.offset = std::min(place.offset, network.edge(place.edge).length);
            all.events.push_back(place);
            all.times.push_back(time);
            all.parents.push_back(as_double(parent));
        }
    }
    return all;
}

}  // namespace lnet
