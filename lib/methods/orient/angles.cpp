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

/// The sources that have a road that changes within reach.
class DatedSources {
public:
    DatedSources(const DistinctPlaces& places, EventDates dates, double radius) : dates_(dates) {
        if (!dates) return;
        sites_ = {places.sites.locations, places.is_target, places.sites.of_event};
        sites_.of_event.resize(dates.days.size());
        members_ = dates.members(sites_);
        finder_ = dates.paths->finders(sites_, radius)();
    }

    [[nodiscard]] bool has(Location place, double radius) const {
        return dates_ && dates_.paths->matter_within(place, radius);
    }
    [[nodiscard]] DatedFinder& finder() const { return *finder_; }

    /// Calls visit(find(), share) for each share of a site's events that has the same roads.
    template <typename Find, typename Visit>
    void for_each_share(std::size_t site, const Find& find, const Visit& visit) const {
        dates_.for_each_run(*finder_, members_[site], find,
                            [&](std::span<Pair> pairs, std::span<const std::uint32_t> run) {
                                std::ranges::sort(pairs, {}, [](const Pair& pair) {
                                    return std::pair(pair.distance, pair.site);
                                });
                                visit(pairs,
                                      as_double(run.size()) / as_double(members_[site].size()));
                            });
    }

private:
    EventDates dates_;
    Sites sites_;
    Groups<std::uint32_t> members_;
    std::unique_ptr<DatedFinder> finder_;
};

/// The ceiling of an angle in degrees, with a tolerance for streets that run at a whole degree.
std::size_t degree_of(double angle) {
    return angle > 360.0 - 1e-6 ? 0
                                : static_cast<std::size_t>(std::ceil(std::max(0.0, angle - 1e-6)));
}

/// The distinct places at exactly each neighbour's distance. The neighbours must be in order.
std::vector<std::vector<Location>> perimeters(const Network& network, std::span<const Ray> rays,
                                              double tolerance,
                                              std::span<const Neighbour> neighbours) {
    std::vector<std::vector<Location>> places(neighbours.size());
    for (const Ray& ray : rays) {
        auto other = std::partition_point(
            neighbours.begin(), neighbours.end(),
            [&](const Neighbour& n) { return n.distance <= ray.distance + tolerance; });
        for (;
             other != neighbours.end() && other->distance <= ray.distance + ray.length + tolerance;
             ++other) {
            const double along = other->distance - ray.distance;
            const bool at_end = along >= ray.length - tolerance;
            const Location place =
                network.canonical({ray.edge, ray.offset_after(at_end ? ray.length : along)});
            std::vector<Location>& known =
                places[static_cast<std::size_t>(other - neighbours.begin())];
            const auto is_same = [&](Location at) {
                return at.edge == place.edge &&
                       std::abs(at.offset - place.offset) <= 2.0 * tolerance;
            };
            if (!at_end || std::none_of(known.begin(), known.end(), is_same))
                known.push_back(place);
        }
    }
    return places;
}

void add_published(const Shapes& shapes, Point centre, Point neighbour,
                   std::span<const Location> circle, double weight, std::vector<double>& sums) {
    const std::size_t own = degree_of(angle_between(centre, neighbour));
    for (const Location place : circle) {
        sums[std::max(own, degree_of(angle_between(centre, shapes.point_at(place))))] +=
            weight / as_double(circle.size() * circle.size());
    }
}

}  // namespace

NeighbourAngles neighbour_angles(const Network& network, const Shapes& shapes,
                                 std::span<const Location> from, std::span<const Location> to,
                                 std::size_t k, EventDates dates) {
    const DistinctPlaces places(network, shapes, from, to);
    const DatedSources dated(places, dates, infinity);
    NeighbourSweep sweep(network, places.sites);
    NeighbourAngles result;
    std::vector<double> distances;
    std::vector<Neighbour> found;
    for (std::uint32_t site = 0; site < places.sites.size(); ++site) {
        if (places.is_source[site] == 0) continue;
        const auto keep_targets = [&](const auto& nearest) {
            found.clear();
            for (const auto& other : nearest) {
                if (other.site != site && places.is_target[other.site] == 1)
                    found.push_back({other.distance, other.site});
            }
            return found.size() >= k;
        };
        const auto add_angles = [&](double share) {
            const double reach = found[k - 1].distance, tolerance = network.tolerance(reach);
            distances.push_back(reach);
            std::erase_if(found, [&](const Neighbour& other) {
                return other.distance < reach - tolerance || other.distance > reach + tolerance ||
                       !places.have_angle(site, other.site);
            });
            for (const Neighbour& other : found) {
                result.angles.push_back(
                    {angle_between(places.points[site], places.points[other.site]),
                     share / as_double(found.size())});
            }
        };
        const Location source = places.sites.locations[site];
        const std::size_t wanted = k + places.is_target[site];
        if (!keep_targets(sweep.run(source, wanted, places.is_target))) continue;
        if (!dated.has(source, found[k - 1].distance)) {
            add_angles(1.0);
            continue;
        }
        dated.for_each_share(
            site, [&] { return dated.finder().nearest(source, wanted); },
            [&](std::span<const Pair> pairs, double share) {
                if (keep_targets(pairs)) add_angles(share);
            });
    }
    result.median_distance = median(std::move(distances));
    return result;
}

std::vector<double> angular_k(const Network& network, const Shapes& shapes,
                              std::span<const Location> from, std::span<const Location> to,
                              const PairOptions& options, EventDates dates) {
    const DistinctPlaces places(network, shapes, from, to);
    const DatedSources dated(places, dates, options.r_max);
    const SiteIndex index(network, places.sites.locations);
    BoundedSearch search(network, options.r_max);
    Perimeter perimeter;
    std::vector<Neighbour> neighbours;
    std::vector<Ray> rays;
    std::vector<double> sums(361, 0.0);
    // As in K, a place on a road that was shut for a time stands for more.
    std::vector<double> weights(places.sites.size(), 1.0);
    for (std::size_t site = 0; dates && site < weights.size(); ++site) {
        const ChangingRoads& roads = dates.paths->roads();
        weights[site] = roads.mean_share() / roads.share(places.sites.locations[site]);
    }
    const bool is_published = options.weight == PairWeight::published;
    const double targets = std::accumulate(places.is_target.begin(), places.is_target.end(), 0.0);
    double pairs = 0.0;
    for (std::size_t site = 0; site < places.sites.size(); ++site) {
        if (places.is_source[site] == 0) continue;
        pairs += targets - places.is_target[site];
        const Location source = places.sites.locations[site];
        const Point centre = places.points[site];
        const auto is_left_out = [&](const auto& other) {
            return other.distance <= options.r_min + search.tolerance() ||
                   !places.have_angle(site, other.site);
        };
        const auto sum_at = [&](std::size_t other) -> double& {
            return sums[degree_of(angle_between(centre, places.points[other]))];
        };
        const auto add_circles = [&](std::span<const Ray> disc, double share) {
            std::sort(
                neighbours.begin(), neighbours.end(),
                [](const Neighbour& a, const Neighbour& b) { return a.distance < b.distance; });
            const auto circles = perimeters(network, disc, search.tolerance(), neighbours);
            for (std::size_t at = 0; at < neighbours.size(); ++at) {
                const std::uint32_t other = neighbours[at].site;
                add_published(shapes, centre, places.points[other], circles[at],
                              share * weights[other], sums);
            }
        };
        if (dated.has(source, options.r_max)) {
            dated.for_each_share(
                site,
                [&] {
                    return dated.finder().within(source, options.r_max, Weighing::by_perimeter);
                },
                [&](std::span<const Pair> found, double share) {
                    neighbours.clear();
                    for (const Pair& pair : found) {
                        if (is_left_out(pair)) continue;
                        neighbours.push_back({pair.distance, pair.site});
                        if (!is_published)
                            sum_at(pair.site) += share * weights[pair.site] * pair.weight;
                    }
                    if (is_published) add_circles(dated.finder().rays(), share);
                });
            continue;
        }
        search.run(source);
        index.find(search, neighbours);
        std::erase_if(neighbours, is_left_out);
        if (neighbours.empty()) continue;
        if (is_published) {
            rays.clear();
            for_each_ray(search, search.limit(), [&](const Ray& ray) { rays.push_back(ray); });
            add_circles(rays, 1.0);
            continue;
        }
        perimeter.build(search);
        for (const Neighbour& other : neighbours)
            sum_at(other.site) += weights[other.site] / perimeter.count(other.distance);
    }
    std::partial_sum(sums.begin(), sums.end(), sums.begin());
    for (double& sum : sums) sum *= network.total_length() / std::max(1.0, pairs);
    return sums;
}

}  // namespace lnet
