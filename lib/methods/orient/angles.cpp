#include "methods/orient/angles.hpp"

#include <numeric>

#include "paths/neighbour_sweep.hpp"
#include "paths/perimeter.hpp"
#include "paths/rays.hpp"

namespace lnet {
namespace {

/// The distinct places of both sets.
struct DistinctPlaces {
    DistinctPlaces(const Network& network, const Shapes& shapes, std::span<const Location> from,
                   std::span<const Location> to)
        : tolerance(network.tolerance()) {
        std::vector<Location> all(from.begin(), from.end());
        all.insert(all.end(), to.begin(), to.end());
        sites = find_sites(network, all);
        points = shapes.points_at(sites.locations);
        is_source.assign(sites.size(), 0);
        is_target.assign(sites.size(), 0);
        for (std::size_t at = 0; at < all.size(); ++at)
            (at < from.size() ? is_source : is_target)[sites.of_event[at]] = 1;
    }

    /// Two places that lie one above the other, as at a bridge, have no angle either.
    [[nodiscard]] bool have_angle(std::size_t a, std::size_t b) const {
        return is_target[b] == 1 && distance(points[a], points[b]) > tolerance;
    }

    double tolerance;
    Sites sites;
    std::vector<Point> points;
    std::vector<std::uint32_t> is_source, is_target;
};

/// The ceiling of an angle in degrees, with a tolerance for streets that run at a whole degree.
std::size_t degree_of(double angle) {
    return angle > 360.0 - 1e-6 ? 0
                                : static_cast<std::size_t>(std::ceil(std::max(0.0, angle - 1e-6)));
}

/// The distinct places at exactly each neighbour's distance. The neighbours must be in order.
std::vector<std::vector<Location>> perimeters(const BoundedSearch& search,
                                              std::span<const Neighbour> neighbours) {
    const double tolerance = search.tolerance();
    std::vector<std::vector<Location>> places(neighbours.size());
    for_each_ray(search, search.limit(), [&](const Ray& ray) {
        auto other = std::partition_point(
            neighbours.begin(), neighbours.end(),
            [&](const Neighbour& n) { return n.distance <= ray.distance + tolerance; });
        for (;
             other != neighbours.end() && other->distance <= ray.distance + ray.length + tolerance;
             ++other) {
            const double along = other->distance - ray.distance;
            const bool at_end = along >= ray.length - tolerance;
            const Location place = search.network().canonical(
                {ray.edge, ray.offset_after(at_end ? ray.length : along)});
            std::vector<Location>& known =
                places[static_cast<std::size_t>(other - neighbours.begin())];
            const auto is_same = [&](Location at) {
                return at.edge == place.edge &&
                       std::abs(at.offset - place.offset) <= 2.0 * tolerance;
            };
            if (!at_end || std::none_of(known.begin(), known.end(), is_same))
                known.push_back(place);
        }
    });
    return places;
}

void add_published(const BoundedSearch& search, const Shapes& shapes, const DistinctPlaces& places,
                   std::size_t site, std::vector<Neighbour>& neighbours,
                   std::vector<double>& sums) {
    std::sort(neighbours.begin(), neighbours.end(),
              [](const Neighbour& a, const Neighbour& b) { return a.distance < b.distance; });
    const Point centre = places.points[site];
    const std::vector<std::vector<Location>> circles = perimeters(search, neighbours);
    for (std::size_t at = 0; at < neighbours.size(); ++at) {
        const std::size_t own =
            degree_of(angle_between(centre, places.points[neighbours[at].site]));
        for (const Location place : circles[at]) {
            sums[std::max(own, degree_of(angle_between(centre, shapes.point_at(place))))] +=
                1.0 / as_double(circles[at].size() * circles[at].size());
        }
    }
}

}  // namespace

NeighbourAngles neighbour_angles(const Network& network, const Shapes& shapes,
                                 std::span<const Location> from, std::span<const Location> to,
                                 std::size_t k) {
    const DistinctPlaces places(network, shapes, from, to);
    NeighbourSweep sweep(network, places.sites);
    NeighbourAngles result;
    std::vector<double> distances;
    std::vector<Neighbour> found;
    for (std::size_t site = 0; site < places.sites.size(); ++site) {
        if (places.is_source[site] == 0) continue;
        found.clear();
        for (const Neighbour& other : sweep.run(places.sites.locations[site],
                                                k + places.is_target[site], places.is_target)) {
            if (other.site != site && places.is_target[other.site] == 1) found.push_back(other);
        }
        if (found.size() < k) continue;
        const double reach = found[k - 1].distance;
        distances.push_back(reach);
        std::erase_if(found, [&](const Neighbour& other) {
            return other.distance < reach - network.tolerance(reach) ||
                   !places.have_angle(site, other.site);
        });
        for (const Neighbour& other : found) {
            result.angles.push_back({angle_between(places.points[site], places.points[other.site]),
                                     1.0 / as_double(found.size())});
        }
    }
    result.median_distance = median(std::move(distances));
    return result;
}

std::vector<double> angular_k(const Network& network, const Shapes& shapes,
                              std::span<const Location> from, std::span<const Location> to,
                              const PairOptions& options) {
    const DistinctPlaces places(network, shapes, from, to);
    const SiteIndex index(network, places.sites.locations);
    BoundedSearch search(network, options.r_max);
    Perimeter perimeter;
    std::vector<Neighbour> neighbours;
    std::vector<double> sums(361, 0.0);
    const double targets = std::accumulate(places.is_target.begin(), places.is_target.end(), 0.0);
    double pairs = 0.0;
    for (std::size_t site = 0; site < places.sites.size(); ++site) {
        if (places.is_source[site] == 0) continue;
        pairs += targets - places.is_target[site];
        search.run(places.sites.locations[site]);
        index.find(search, neighbours);
        std::erase_if(neighbours, [&](const Neighbour& other) {
            return other.distance <= options.r_min + search.tolerance() ||
                   !places.have_angle(site, other.site);
        });
        if (neighbours.empty()) continue;
        if (options.weight == PairWeight::published) {
            add_published(search, shapes, places, site, neighbours, sums);
            continue;
        }
        perimeter.build(search);
        for (const Neighbour& other : neighbours) {
            sums[degree_of(angle_between(places.points[site], places.points[other.site]))] +=
                1.0 / perimeter.count(other.distance);
        }
    }
    std::partial_sum(sums.begin(), sums.end(), sums.begin());
    for (double& sum : sums) sum *= network.total_length() / std::max(1.0, pairs);
    return sums;
}

}  // namespace lnet
