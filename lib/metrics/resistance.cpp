#include <bit>

#include "metrics/perimeter_weights.hpp"
#include "paths/edge_sweep.hpp"
#include "paths/perimeter.hpp"
#include "sparse/vertex_system.hpp"

// With G the inverse of the grounded Laplacian, the resistance between vertices u and v is
// G(u, u) + G(v, v) - 2 G(u, v). Along an edge it is a parabola, whose curvature is the same from
// everywhere (Anderes, Møller and Rasmussen 2020).
namespace lnet {
namespace {

class ResistanceMetric : public Metric {
public:
    explicit ResistanceMetric(const Network& network)
        : Metric(network), parts(find_components(network)), pattern(network), system(grounded()) {
        VertexSystem<double>::Inverse inverse = system.inverse();
        own = std::move(inverse.diagonal);
        for (EdgeId id = 0; id < network.edge_count(); ++id) {
            const Edge& edge = network.edge(id);
            const double across = own[edge.from] + own[edge.to] - 2.0 * inverse.by_edge[id];
            curvature.push_back(std::clamp(across / edge.length - 1.0, -1.0, 0.0) / edge.length);
        }
        own_by_rank.resize(own.size());
        for (VertexId vertex = 0; vertex < own.size(); ++vertex)
            own_by_rank[pattern.rank[vertex]] = own[vertex];
        for (const Edge& edge : network.edges())
            ranks.push_back({pattern.rank[edge.from], pattern.rank[edge.to]});
        tolerance = network.tolerance() + 1e-10 * *std::max_element(own.begin(), own.end());
    }

    [[nodiscard]] FinderFactory finders(const Sites& sites, double radius) const override;

    [[nodiscard]] std::vector<double> to_nearest(std::span<const Location> places,
                                                 std::span<const Location> targets) const override {
        return targets.size() < places.size() ? to_nearest_from_targets(*this, places, targets)
                                              : Metric::to_nearest(places, targets);
    }

    Components parts;
    FactorPattern pattern;
    VertexSystem<double> system;
    std::vector<double> own, own_by_rank, curvature;
    std::vector<std::array<std::uint32_t, 2>> ranks;  // of each edge's ends
    double tolerance = 0.0;

private:
    [[nodiscard]] VertexSystem<double> grounded() const {
        std::vector<double> diagonal(network().vertex_count(), 0.0);
        std::vector<double> by_edge;
        std::uint32_t earthed = 0;
        for (const Edge& edge : network().edges()) {
            const bool is_first = parts.of_edge[by_edge.size()] == earthed;
            by_edge.push_back(edge.from == edge.to ? 0.0 : -1.0 / edge.length);
            diagonal[edge.from] +=
                (is_first ? 1.0 / network().typical_edge_length() : 0.0) - by_edge.back();
            diagonal[edge.to] -= by_edge.back();
            earthed += is_first ? 1U : 0U;
        }
        std::replace(diagonal.begin(), diagonal.end(), 0.0, 1.0 / network().typical_edge_length());
        return {network(), pattern, diagonal, by_edge};
    }
};

/// The resistances from a few sources to every vertex, and the edges that may be near each.
class Fields {
public:
    static constexpr std::size_t most = VertexSystem<double>::batch;

    explicit Fields(const ResistanceMetric& metric) : metric_(metric) {}

    /// The lane of a source that has been solved as far as the radius, or else `most`.
    [[nodiscard]] std::size_t lane_of(Location source, double radius) const {
        const auto found = std::find(sources_.begin(), sources_.end(), source);
        return radius <= radius_ && found != sources_.end()
                   ? static_cast<std::size_t>(found - sources_.begin())
                   : most;
    }

    void solve(std::span<const Location> sources, double radius) {
        sources_.assign(sources.begin(), sources.end());
        radius_ = radius;
        const auto share_of = [&](Location at) {
            return at.offset / metric_.network().edge(at.edge).length;
        };
        values_.assign(metric_.own.size(), {});
        for (std::size_t lane = 0; lane < sources.size(); ++lane) {
            const auto [from, to] = metric_.ranks[sources[lane].edge];
            values_[from][lane] += 1.0 - share_of(sources[lane]);
            values_[to][lane] += share_of(sources[lane]);
        }
        metric_.system.solve_batch(values_);
        own_.fill(infinity);
        for (std::size_t lane = 0; lane < sources.size(); ++lane) {
            const auto [from, to] = metric_.ranks[sources[lane].edge];
            const double share = share_of(sources[lane]);
            own_[lane] = (1.0 - share) * (values_[from][lane] + sources[lane].offset) +
                         share * values_[to][lane];
        }
        find_near_edges();
    }

    [[nodiscard]] double at_rank(std::size_t lane, std::uint32_t rank) const {
        return own_[lane] + metric_.own_by_rank[rank] - 2.0 * values_[rank][lane];
    }
    /// Those of the source's component with an end within the radius, and its own.
    [[nodiscard]] std::span<const EdgeId> near_edges(std::size_t lane) const { return near_[lane]; }

private:
    void find_near_edges() {
        lanes_near_.resize(values_.size());
        const double limit = radius_ + metric_.tolerance;
        for (std::uint32_t rank = 0; rank < values_.size(); ++rank) {
            unsigned lanes = 0;
#pragma GCC unroll 8
            for (std::size_t lane = 0; lane < most; ++lane)
                lanes |= (at_rank(lane, rank) <= limit ? 1U : 0U) << lane;
            lanes_near_[rank] = static_cast<std::uint8_t>(lanes & ((1U << sources_.size()) - 1));
        }
        for (std::size_t lane = 0; lane < sources_.size(); ++lane)
            near_[lane].assign(1, sources_[lane].edge);
        for (EdgeId id = 0; id < metric_.ranks.size(); ++id) {
            const auto [from, to] = metric_.ranks[id];
            for (unsigned lanes = lanes_near_[from] | lanes_near_[to]; lanes != 0;
                 lanes &= lanes - 1) {
                const auto lane = static_cast<std::size_t>(std::countr_zero(lanes));
                const EdgeId own = sources_[lane].edge;
                if (id != own && metric_.parts.of_edge[id] == metric_.parts.of_edge[own])
                    near_[lane].push_back(id);
            }
        }
    }

    const ResistanceMetric& metric_;
    std::vector<Location> sources_;
    double radius_ = 0.0;
    std::vector<VertexSystem<double>::Batch> values_;  // G times each source, by rank
    VertexSystem<double>::Batch own_{};
    std::vector<std::uint8_t> lanes_near_;  // a bit for each
    std::array<std::vector<EdgeId>, most> near_;
};

class ResistanceFinder : public PairFinder {
public:
    ResistanceFinder(const ResistanceMetric& metric, const Sites& sites)
        : metric_(metric),
          network_(metric.network()),
          sites_(sites),
          first_site_(first_on_each_edge(network_, sites.locations)),
          fields_(metric),
          perimeter_(network_) {}

    std::span<Pair> within(Location source, double radius, Weighing weighing) override {
        solve_from(source, radius);
        pairs_.clear();
        for (const EdgeId id : fields_.near_edges(lane_)) {
            for (std::uint32_t site = first_site_[id]; site < first_site_[id + 1]; ++site) {
                const double resistance = at(sites_.locations[site]);
                if (resistance <= radius + tolerance())
                    pairs_.push_back({resistance > tolerance() ? resistance : 0.0, 1.0, site});
            }
        }
        if (weighing == Weighing::none) return pairs_;
        perimeter_.start(pairs_, tolerance());
        for (const EdgeId id : fields_.near_edges(lane_)) {
            const double length = network_.edge(id).length;
            if (id == source.edge) {
                add_arch({id, 0.0, source.offset}, at({id, 0.0}), 0.0);
                add_arch({id, source.offset, length}, 0.0, at({id, length}));
            } else {
                add_arch({id, 0.0, length}, at_end(id, 0), at_end(id, 1));
            }
        }
        perimeter_.finish(directions_from(network_, source));
        return pairs_;
    }

    std::span<Pair> nearest(Location source, std::size_t /*events*/) override {
        return within(source, infinity, Weighing::none);
    }
    [[nodiscard]] double tolerance() const override { return metric_.tolerance; }

private:
    /// Sources mostly come in the order of the sites, so the next of those are solved with it.
    void solve_from(Location source, double radius) {
        source_ = source;
        lane_ = fields_.lane_of(source, radius);
        if (lane_ < Fields::most) return;
        const auto site =
            std::lower_bound(sites_.locations.begin(), sites_.locations.end(), source);
        const std::span<const Location> rest(site, sites_.locations.end());
        fields_.solve(!rest.empty() && rest[0] == source
                          ? rest.first(std::min(rest.size(), Fields::most))
                          : std::span<const Location>(&source, 1),
                      radius);
        lane_ = 0;
    }

    [[nodiscard]] double at_end(EdgeId edge, std::size_t end) const {
        return fields_.at_rank(lane_, metric_.ranks[edge][end]);
    }

    [[nodiscard]] double at(Location place) const {
        const double length = network_.edge(place.edge).length;
        const double bend = metric_.curvature[place.edge];
        const double gap = std::abs(place.offset - source_.offset);
        if (place.edge == source_.edge) return gap + bend * gap * gap;
        const double first = at_end(place.edge, 0);
        return first + (at_end(place.edge, 1) - first) * place.offset / length -
               bend * place.offset * (length - place.offset);
    }

    /// The resistance rises from one or both ends of a stretch to its top.
    void add_arch(const Stretch& stretch, double first, double last) {
        if (stretch.length() <= 0.0) return;
        const double bend = metric_.curvature[stretch.edge];
        const double slope = (last - first) / stretch.length() - bend * stretch.length();
        const double rise = slope <= 0.0                              ? 0.0
                            : slope >= -2.0 * bend * stretch.length() ? stretch.length()
                                                                      : slope / (-2.0 * bend);
        const Location top{stretch.edge,
                           rise < stretch.length() ? stretch.start + rise : stretch.end};
        const Slowness slowness{
            .c = slope * slope - 4.0 * bend * first, .d = 4.0 * bend, .least_square = 1e-12};
        const double peak = rise < stretch.length() ? first + rise * (slope + bend * rise) : last;
        for (const double low : {first, last}) {
            if (peak > low + tolerance()) perimeter_.add(low, peak, top, slowness);
        }
    }

    const ResistanceMetric& metric_;
    const Network& network_;
    const Sites& sites_;
    std::vector<std::uint32_t> first_site_;
    Fields fields_;
    PerimeterWeights perimeter_;
    Location source_;
    std::size_t lane_ = 0;
    std::vector<Pair> pairs_;
};

FinderFactory ResistanceMetric::finders(const Sites& sites, double /*radius*/) const {
    return [this, &sites] { return std::make_unique<ResistanceFinder>(*this, sites); };
}

}  // namespace

std::unique_ptr<Metric> resistance_metric(const Network& network) {
    return std::make_unique<ResistanceMetric>(network);
}

}  // namespace lnet
