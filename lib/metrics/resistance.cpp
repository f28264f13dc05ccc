#include "metrics/perimeter_weights.hpp"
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
    std::vector<double> own, curvature;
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

class ResistanceFinder : public PairFinder {
public:
    ResistanceFinder(const ResistanceMetric& metric, const Sites& sites)
        : metric_(metric), network_(metric.network()), sites_(sites), perimeter_(network_) {}

    std::span<Pair> within(Location source, double radius, Weighing weighing) override {
        solve_from(source);
        pairs_.clear();
        for (std::uint32_t site = 0; site < sites_.size(); ++site) {
            if (!is_connected(sites_.locations[site].edge)) continue;
            const double resistance = at(sites_.locations[site]);
            if (resistance <= radius + tolerance())
                pairs_.push_back({resistance > tolerance() ? resistance : 0.0, 1.0, site});
        }
        if (weighing == Weighing::none) return pairs_;
        perimeter_.start(pairs_, tolerance());
        for (EdgeId id = 0; id < network_.edge_count(); ++id) {
            const Edge& edge = network_.edge(id);
            if (id == source.edge) {
                add_arch({id, 0.0, source.offset});
                add_arch({id, source.offset, edge.length});
            } else if (std::min(to_vertex_[edge.from], to_vertex_[edge.to]) <= radius &&
                       is_connected(id)) {
                add_arch({id, 0.0, edge.length});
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
    [[nodiscard]] bool is_connected(EdgeId edge) const {
        return metric_.parts.of_edge[edge] == metric_.parts.of_edge[source_.edge];
    }

    void solve_from(Location source) {
        source_ = source;
        const Edge& edge = network_.edge(source.edge);
        const double share = source.offset / edge.length;
        to_vertex_.assign(network_.vertex_count(), 0.0);
        to_vertex_[edge.from] += 1.0 - share;
        to_vertex_[edge.to] += share;
        metric_.system.solve(to_vertex_);
        const double own = (1.0 - share) * to_vertex_[edge.from] + share * to_vertex_[edge.to] +
                           share * (1.0 - share) * edge.length;
        for (VertexId vertex = 0; vertex < to_vertex_.size(); ++vertex)
            to_vertex_[vertex] = own + metric_.own[vertex] - 2.0 * to_vertex_[vertex];
    }

    [[nodiscard]] double at(Location place) const {
        const Edge& edge = network_.edge(place.edge);
        const double bend = metric_.curvature[place.edge];
        const double gap = std::abs(place.offset - source_.offset);
        if (place.edge == source_.edge) return gap + bend * gap * gap;
        return to_vertex_[edge.from] +
               (to_vertex_[edge.to] - to_vertex_[edge.from]) * place.offset / edge.length -
               bend * place.offset * (edge.length - place.offset);
    }

    /// The resistance rises from one or both ends of a stretch to its top.
    void add_arch(const Stretch& stretch) {
        if (stretch.length() <= 0.0) return;
        const double bend = metric_.curvature[stretch.edge];
        const double first = at({stretch.edge, stretch.start});
        const double slope =
            (at({stretch.edge, stretch.end}) - first) / stretch.length() - bend * stretch.length();
        const double rise = slope <= 0.0                              ? 0.0
                            : slope >= -2.0 * bend * stretch.length() ? stretch.length()
                                                                      : slope / (-2.0 * bend);
        const Location top{stretch.edge,
                           rise < stretch.length() ? stretch.start + rise : stretch.end};
        const auto slowness = [&](double r) {
            return 1.0 / std::sqrt(std::max(1e-12, slope * slope + 4.0 * bend * (r - first)));
        };
        for (const double end : {stretch.start, stretch.end}) {
            if (at(top) > at({stretch.edge, end}) + tolerance())
                perimeter_.add(at({stretch.edge, end}), at(top), top, slowness);
        }
    }

    const ResistanceMetric& metric_;
    const Network& network_;
    const Sites& sites_;
    PerimeterWeights perimeter_;
    Location source_;
    std::vector<double> to_vertex_;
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
