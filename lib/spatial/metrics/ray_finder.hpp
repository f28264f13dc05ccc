#pragma once

#include <memory>
#include <utility>

#include "metrics/perimeter_weights.hpp"
#include "paths/query_points.hpp"
#include "paths/rays.hpp"

namespace lnet {

struct FiledSites {
    FiledSites(const Network& network, std::span<const Location> sites)
        : queries(network, sites), on_vertex(network.vertex_count(), no_id) {
        for (std::uint32_t site = 0; site < sites.size(); ++site) {
            if (const VertexId vertex = network.vertex_at(sites[site]); vertex != no_id)
                on_vertex[vertex] = site;
        }
    }

    QueryPoints queries;
    std::vector<std::uint32_t> on_vertex;
};

/// Finds pairs by shortest paths where not every edge may be taken both ways. The search is like
/// BoundedSearch, and also has direction(edge) and may_take(edge, forward).
template <typename Search>
class RayFinder : public WideningFinder {
public:
    /// The search and the filed sites are on the graph.
    RayFinder(Search search, const PathGraph& graph, const Sites& sites,
              std::shared_ptr<const FiledSites> filed)
        : WideningFinder(sites, graph.network.typical_edge_length(),
                         2.0 * graph.network.total_length()),
          graph_(graph),
          filed_(std::move(filed)),
          search_(std::move(search)),
          perimeter_(graph.network),
          position_(sites.size(), no_id) {}

    std::span<Pair> find(Location source, double radius) override {
        pairs_.clear();
        search_.run(graph_.locate(source), radius);
        rays_.clear();
        for_each_gap(search_, [this](const Ray& ray, double there) { cast(ray, there); });
        for (const VertexId vertex : search_.reached()) {
            if (filed_->on_vertex[vertex] != no_id)
                offer(filed_->on_vertex[vertex], search_.distance(vertex));
        }
        for (const Ray& ray : rays_) {
            for (const QueryPoints::QueryPoint& query :
                 filed_->queries.on(ray.edge, ray.stretch().start - search_.tolerance(),
                                    ray.stretch().end + search_.tolerance())) {
                offer(query.id, ray.distance + ray.along(query.offset));
            }
        }
        for (const Pair& pair : pairs_) position_[pair.site] = no_id;
        return pairs_;
    }

    void weigh(std::span<Pair> pairs) override {
        perimeter_.start(pairs, search_.tolerance());
        double directions = 0.0;
        for (const Ray& ray : rays_) {
            const Location end{ray.edge, ray.offset_after(ray.length)};
            const double road = graph_.jacobian.empty() ? 1.0 : graph_.jacobian[ray.edge];
            if (road == 1.0) {
                perimeter_.add(ray.distance, ray.distance + ray.length, end);
            } else {
                perimeter_.add_straight(ray.distance, ray.distance + ray.length, end, 0.0, road);
            }
            directions += ray.distance == 0.0 ? road : 0.0;
        }
        perimeter_.finish(directions > 0.0 ? directions : 1.0);
    }

    [[nodiscard]] double tolerance() const override { return search_.tolerance(); }
    [[nodiscard]] Search& search() { return search_; }
    /// They cover the disc of the last search, each place once.
    [[nodiscard]] std::span<const Ray> rays() const { return rays_; }

private:
    /// On a one-way edge no front comes the other way.
    void cast(Ray ray, double there) {
        if (!search_.may_take(ray.edge, ray.is_forward) || ray.distance == infinity) return;
        if (search_.direction(ray.edge) == Direction::both)
            ray.length = share_of_gap(ray.distance, there, ray.length, graph_.network.tolerance());
        ray.length =
            std::min(ray.length, search_.limit() + 2.0 * search_.tolerance() - ray.distance);
        if (ray.length > 0.0) rays_.push_back(ray);
    }

    void offer(std::uint32_t site, double distance) {
        if (distance > search_.limit()) return;
        if (position_[site] == no_id) {
            position_[site] = static_cast<std::uint32_t>(pairs_.size());
            pairs_.emplace_back() = {infinity, 1.0, site};
        }
        double& least = pairs_[position_[site]].distance;
        least = std::min(least, distance > search_.tolerance() ? distance : 0.0);
    }

    PathGraph graph_;
    std::shared_ptr<const FiledSites> filed_;
    Search search_;
    PerimeterWeights perimeter_;
    std::vector<Ray> rays_;
    std::vector<std::uint32_t> position_;  // of each site in pairs_
    std::vector<Pair> pairs_;
};

}  // namespace lnet
