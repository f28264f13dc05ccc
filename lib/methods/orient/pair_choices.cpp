#include <utility>

#include "methods/orient/direction_fit.hpp"
#include "network/sites.hpp"
#include "paths/rays.hpp"
#include "paths/site_index.hpp"

namespace lnet {
namespace {

/// An event on a junction is compared with the junctions in the same one of so many rings.
constexpr double junction_rings = 4.0;

/// The cosine and sine of twice the angle from a to b.
Point doubled_angle(Point a, Point b) {
    const double x = b.x - a.x;
    const double y = b.y - a.y;
    const double squared = std::max(x * x + y * y, 1e-300);
    return {(x * x - y * y) / squared, 2.0 * x * y / squared};
}

/// The streets about one event, and the terms of the places on them.
class Surroundings {
public:
    Surroundings(const Strokes& strokes, const Sites& sites, double reach, EventDates dates)
        : strokes_(strokes),
          network_(strokes.links().network()),
          sites_(sites),
          index_(network_, sites.locations),
          search_(network_, reach),
          dates_(dates),
          reach_(reach),
          tolerance_(network_.tolerance(reach)),
          corner_(median_link_length(network_) / 8.0),
          rate_(as_double(sites.size()) / network_.total_length()),
          branching_(network_.vertex_count()),
          events_(strokes.size(), 0.0),
          near_events_(events_),
          near_length_(events_) {
        for (EdgeId edge = 0; edge < network_.edge_count(); ++edge)
            stroke_of_.push_back(strokes.place_of(Location{edge, 0.0}).stroke);
        for (const Location site : sites.locations) tally(site, events_);
        if (!dates) return;
        members_ = dates.members(sites);
        finder_ = dates.paths->finders(sites, reach)();
    }

    /// Moves to a site, and finds the sites in reach, itself among them.
    const std::vector<Neighbour>& visit(std::uint32_t site) {
        source_ = sites_.locations[site];
        is_dated_ = dates_ && dates_.paths->matter_within(source_, reach_);
        if (is_dated_) {
            finder_->search().set_date(dates_.days[members_[site][members_[site].size() / 2]]);
            found_.clear();
            for (const Pair& pair : finder_->find(source_, reach_))
                found_.push_back({pair.distance, pair.site});
        } else {
            search_.run(source_);
            index_.find(search_, found_);
        }
        return found_;
    }

    /// Needed once after visit(), before add_choices().
    void survey() {
        for (const Ray& ray : rays_) near_length_[stroke_of_[ray.edge]] = 0.0;
        for (const std::uint32_t stroke : tallied_) near_events_[stroke] = 0.0;
        rays_.clear();
        tallied_.clear();
        own_.clear();
        centre_ = strokes_.links().shapes().point_at(source_);
        for_each_stroke(source_, [&](std::uint32_t id, double) { own_.push_back(id); });
        if (is_dated_) {
            rays_.assign(finder_->rays().begin(), finder_->rays().end());
        } else {
            for_each_ray(search_, search_.limit(), [&](const Ray& ray) { rays_.push_back(ray); });
        }
        for (const Ray& ray : rays_) near_length_[stroke_of_[ray.edge]] += ray.length;
        for (const Neighbour& other : found_) {
            for_each_stroke(sites_.locations[other.site], [&](std::uint32_t id, double share) {
                near_events_[id] += share;
                tallied_.push_back(id);
            });
        }
        const std::span<const VertexId> reached =
            is_dated_ ? finder_->search().reached() : search_.reached();
        vertices_.assign(reached.begin(), reached.end());
        std::sort(vertices_.begin(), vertices_.end(),
                  [&](VertexId a, VertexId b) { return path_to(a) < path_to(b); });
        // The mean over the shortest paths, so that it does not matter which of two was found.
        for (const VertexId vertex : vertices_) {
            double sum = 0.0;
            double ways = 0.0;
            for (const Arc& arc : network_.arcs(vertex)) {
                const double before = path_to(arc.head);
                if (!is_open(arc) || before >= path_to(vertex) ||
                    before + arc.length > path_to(vertex) + tolerance_)
                    continue;
                sum += branching_past(arc.head);
                ++ways;
            }
            branching_[vertex] = sum / std::max(1.0, ways);
        }
    }

    void add_choices(const Neighbour& other, double r_min, PairChoices& choices) {
        const Location event = sites_.locations[other.site];
        const Point point = strokes_.links().shapes().point_at(event);
        if (distance(centre_, point) <= network_.tolerance()) return;
        places_.clear();
        const std::size_t chosen = junction_at(event) != no_id ? list_junctions(other, r_min)
                                                               : list_perimeter(other, point);
        if (places_.size() < 2 || chosen >= places_.size()) return;
        for (std::size_t at = 0; at < places_.size(); ++at) {
            if (at == chosen) continue;
            PairChoices::Terms& row = choices.others.emplace_back();
            for (std::size_t term = 0; term < direction_terms; ++term)
                row[term] = static_cast<float>(places_[at][term] - places_[chosen][term]);
        }
        choices.ends.push_back(choices.others.size());
        choices.middles.push_back(between(centre_, point, 0.5));
    }

private:
    [[nodiscard]] double path_to(VertexId vertex) const {
        return is_dated_ ? finder_->search().distance(vertex) : search_.distance(vertex);
    }

    [[nodiscard]] bool is_open(const Arc& arc) const {
        return !is_dated_ || finder_->search().may_take(arc.edge(), arc.is_forward());
    }

    [[nodiscard]] VertexId junction_at(Location place) const {
        const VertexId vertex = network_.vertex_at(place);
        return vertex != no_id && network_.is_junction(vertex) ? vertex : no_id;
    }

    /// A junction is shared equally among its arms.
    template <typename Visit>
    void for_each_stroke(Location place, const Visit& visit) const {
        const VertexId junction = junction_at(place);
        if (junction == no_id) return visit(stroke_of_[place.edge], 1.0);
        for (const Arc& arc : network_.arcs(junction))
            visit(stroke_of_[arc.edge()], 1.0 / as_double(network_.degree(junction)));
    }

    void tally(Location place, std::vector<double>& counts) const {
        for_each_stroke(place, [&](std::uint32_t id, double share) { counts[id] += share; });
    }

    /// Minus the log of the chance that a random walk takes a given way out of a vertex.
    [[nodiscard]] double branching_past(VertexId vertex) const {
        if (vertex == network_.vertex_at(source_)) return 0.0;
        const auto arms = std::ranges::count_if(network_.arcs(vertex),
                                                [&](const Arc& arc) { return is_open(arc); });
        return branching_[vertex] + std::log(std::max(1.0, static_cast<double>(arms) - 1.0));
    }

    /// Falls from 1 beside a junction to nearly 0 in mid-block.
    [[nodiscard]] double nearness(Location place) const {
        const LinkPlace on = strokes_.links().place_of(place);
        const Link& link = strokes_.links()[on.link];
        const double gap =
            std::min(network_.is_junction(link.from) ? on.position : infinity,
                     network_.is_junction(link.to) ? link.length - on.position : infinity);
        return std::exp(-gap / corner_);
    }

    /// The doubled angle of the road itself; on a junction, the mean of its arms'.
    [[nodiscard]] Point heading(Location place) const {
        const Shapes& shapes = strokes_.links().shapes();
        const auto along = [&](Location at) {
            const auto first = std::span(shapes.lines().points()).subspan(shapes.segment_at(at));
            return doubled_angle(first[0], first[1]);
        };
        const VertexId junction = junction_at(place);
        if (junction == no_id) return along(place);
        Point mean;
        for (const Arc& arc : network_.arcs(junction)) {
            const Point arm = along({arc.edge(), arc.is_forward() ? 0.0 : arc.length});
            mean.x += arm.x / as_double(network_.degree(junction));
            mean.y += arm.y / as_double(network_.degree(junction));
        }
        return mean;
    }

    /// Lists a place, and returns where it lies.
    Point list(Location place, double path, double branching) {
        const Point point = strokes_.links().shapes().point_at(place);
        double is_own = 0.0;
        double busy = 0.0;
        double length = 0.0;
        for_each_stroke(place, [&](std::uint32_t id, double share) {
            if (std::find(own_.begin(), own_.end(), id) != own_.end()) is_own = 1.0;
            // Events in reach are left out: they are what is being explained.
            busy += share * (1.0 + events_[id] - near_events_[id]) /
                    (1.0 + rate_ * std::max(0.0, strokes_.length(id) - near_length_[id]));
            length += share * strokes_.length(id);
        });
        const VertexId junction = junction_at(place);
        const Point angle = doubled_angle(centre_, point);
        const Point street = heading(place);
        const double open = is_dated_ ? std::max(1e-6, dates_.paths->roads().share(place)) : 1.0;
        places_.push_back({angle.x, angle.y, distance(centre_, point) / path, is_own, branching,
                           junction == no_id ? nearness(place) : 0.0,
                           junction == no_id ? 0.0 : std::log(as_double(network_.degree(junction))),
                           std::log(path), std::log(open), std::log(busy), std::log(length),
                           street.x, street.y});
        return point;
    }

    /// Lists the places exactly as far as the event, and returns the number of its own.
    std::size_t list_perimeter(const Neighbour& other, Point event) {
        std::size_t chosen = 0;
        double nearest = infinity;
        for (const Ray& ray : rays_) {
            const double along = other.distance - ray.distance;
            if (along <= tolerance_ || along > ray.length + tolerance_) continue;
            const Location place{ray.edge,
                                 std::min(ray.offset_after(along), network_.edge(ray.edge).length)};
            if (junction_at(place) != no_id) continue;
            const Edge& edge = network_.edge(ray.edge);
            const double branching =
                ray.distance == 0.0 ? 0.0 : branching_past(ray.is_forward ? edge.from : edge.to);
            const double miss = distance(event, list(place, other.distance, branching));
            if (miss < nearest) chosen = places_.size() - 1;
            nearest = std::min(nearest, miss);
        }
        return nearest <= 1e-6 * reach_ ? chosen : places_.size();
    }

    /// The same for the junctions about as far as the event's.
    std::size_t list_junctions(const Neighbour& other, double r_min) {
        const auto ring = [&](double path) {
            return std::ceil(junction_rings * (path - 2.0 * tolerance_ - r_min) / (reach_ - r_min));
        };
        std::size_t chosen = vertices_.size();
        for (const VertexId vertex : vertices_) {
            const double path = path_to(vertex);
            if (!network_.is_junction(vertex) || ring(path) != ring(other.distance)) continue;
            if (vertex == junction_at(sites_.locations[other.site])) chosen = places_.size();
            list(network_.location_of(vertex), path, branching_[vertex]);
        }
        return chosen;
    }

    const Strokes& strokes_;
    const Network& network_;
    const Sites& sites_;
    SiteIndex index_;
    BoundedSearch search_;
    EventDates dates_;
    Groups<std::uint32_t> members_;        // each site's events, by date
    std::unique_ptr<DatedFinder> finder_;  // in place of search_, near a road that changes
    double reach_, tolerance_, corner_, rate_;
    std::vector<std::uint32_t> stroke_of_;                    // by edge
    std::vector<double> branching_;                           // by vertex, on the way to it
    std::vector<double> events_, near_events_, near_length_;  // by stroke

    Location source_;
    bool is_dated_ = false;
    Point centre_;
    std::vector<std::uint32_t> own_, tallied_;  // strokes: the source's, and those with near events
    std::vector<Neighbour> found_;
    std::vector<Ray> rays_;
    std::vector<VertexId> vertices_;
    std::vector<std::array<double, direction_terms>> places_;
};

/// A number from 0 to 1 that is as good as random, and the same on every run.
double scrambled(std::uint64_t key) {
    key *= 0x9E3779B97F4A7C15U;
    key = (key ^ (key >> 32U)) * 0x9E3779B97F4A7C15U;
    return as_double(key >> 11U) * 0x1p-53;
}

}  // namespace

PairChoices pair_choices(const Strokes& strokes, std::span<const Location> events,
                         const PairOptions& range, std::size_t most, EventDates dates) {
    const Network& network = strokes.links().network();
    const Sites sites = find_sites(network, events);
    const std::vector<std::uint32_t> order = strokes.links().shapes().map_order(sites.locations);
    std::vector<std::uint64_t> ranks(order.size());
    for (std::size_t rank = 0; rank < order.size(); ++rank) ranks[order[rank]] = rank + 1;
    Surroundings around(strokes, sites, range.r_max, dates);

    const std::size_t step = 1 + order.size() / 500;
    double pairs = 0.0;
    for (std::size_t rank = 0; rank < order.size(); rank += step)
        pairs += as_double(step * (around.visit(order[rank]).size() - 1));
    // Searches cost more than pairs, so sources are left out too where few pairs are wanted.
    const double share = as_double(most) / std::max(1.0, pairs);
    const double source_share = std::min(1.0, std::sqrt(4.0 * share));

    PairChoices choices;
    for (const std::uint32_t site : order) {
        if (scrambled(ranks[site]) >= source_share) continue;
        bool is_surveyed = false;
        for (const Neighbour& other : around.visit(site)) {
            if (other.distance <= range.r_min + 2.0 * network.tolerance(range.r_max) ||
                scrambled(ranks[site] << 32U | ranks[other.site]) >= share / source_share)
                continue;
            if (!std::exchange(is_surveyed, true)) around.survey();
            around.add_choices(other, range.r_min, choices);
        }
    }
    return choices;
}

}  // namespace lnet
