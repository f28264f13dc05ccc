#include "simulate/whittle_matern.hpp"

#include <cmath>

namespace lnet {
namespace {

/// Calls entries(length over radius, coth, csch) for each edge's term on the diagonal, and off it.
template <typename EdgeEntries>
WhittleMatern::Entries assembled(const WhittleMatern& field, const Network& network,
                                 const EdgeEntries& entries) {
    WhittleMatern::Entries matrix{std::vector(network.vertex_count(), 0.0), {}};
    matrix.by_edge.reserve(network.edge_count());
    for (const Edge& edge : network.edges()) {
        const double span = edge.length / field.radius;
        const double kept = std::exp(-span), lost = -std::expm1(-2.0 * span);
        const auto [on, off] = entries(span, (2.0 - lost) / lost, 2.0 * kept / lost);
        matrix.diagonal[edge.from] += on / (2.0 * field.variance);
        matrix.diagonal[edge.to] += on / (2.0 * field.variance);
        matrix.by_edge.push_back(off / (2.0 * field.variance));
    }
    return matrix;
}

/// The field at a place on an edge, given its values some way before and after.
struct FieldBridge {
    FieldBridge(const WhittleMatern& field, double to_before, double to_after) {
        const double back = -std::expm1(-2.0 * to_before / field.radius);
        const double on = -std::expm1(-2.0 * to_after / field.radius);
        const double whole = back + on - back * on;
        if (whole <= 0.0) return;
        before = std::exp(-to_before / field.radius) * on / whole;
        after = std::exp(-to_after / field.radius) * back / whole;
        variance = field.variance * back * on / whole;
    }

    double before = 1.0, after = 0.0;  ///< the weights of those values in its mean
    double variance = 0.0;
};

VertexSystem<double> factorised_precision(const Network& network, const FactorPattern& pattern,
                                          const WhittleMatern& field) {
    const WhittleMatern::Entries precision = field.precision(network);
    return {network, pattern, precision.diagonal, precision.by_edge};
}

}  // namespace

WhittleMatern::Entries WhittleMatern::precision(const Network& network) const {
    Entries matrix = assembled(*this, network, [](double /*span*/, double coth, double csch) {
        return std::pair(coth, -csch);
    });
    for (VertexId vertex = 0; vertex < network.vertex_count(); ++vertex) {
        if (network.degree(vertex) < 2) matrix.diagonal[vertex] += 0.5 / variance;
    }
    return matrix;
}

WhittleMatern::Entries WhittleMatern::precision_slope(const Network& network) const {
    return assembled(*this, network, [](double span, double coth, double csch) {
        return std::pair(span * csch * csch, -span * csch * coth);
    });
}

WhittleMaternSampler::WhittleMaternSampler(const Network& network, WhittleMatern field)
    : network_(network),
      field_(field),
      pattern_(network),
      system_(factorised_precision(network, pattern_, field)),
      covariance_(system_.inverse()) {}

std::vector<double> WhittleMaternSampler::draw(std::span<const Location> places, Rng& rng) const {
    // With the precision L D L', solves L' x = z / sqrt(D).
    std::vector<double> by_rank(network_.vertex_count());
    for (std::size_t column = by_rank.size(); column-- > 0;) {
        by_rank[column] = rng.normal() * std::sqrt(system_.reciprocal_pivot(column));
        for (std::size_t at = pattern_.starts[column]; at < pattern_.starts[column + 1]; ++at)
            by_rank[column] -= system_.factor(at) * by_rank[pattern_.rows[at]];
    }
    std::vector<double> values(places.size());
    for (std::size_t at = 0; at < places.size(); ++at) {
        const Edge& edge = network_.edge(places[at].edge);
        const bool follows = at > 0 && places[at - 1].edge == places[at].edge;
        const FieldBridge bridge(field_,
                                 places[at].offset - (follows ? places[at - 1].offset : 0.0),
                                 edge.length - places[at].offset);
        values[at] =
            bridge.before * (follows ? values[at - 1] : by_rank[pattern_.rank[edge.from]]) +
            bridge.after * by_rank[pattern_.rank[edge.to]] +
            std::sqrt(bridge.variance) * rng.normal();
    }
    return values;
}

double WhittleMaternSampler::variance_at(Location place) const {
    const Edge& edge = network_.edge(place.edge);
    const FieldBridge bridge(field_, place.offset, edge.length - place.offset);
    return bridge.variance + bridge.before * bridge.before * covariance_.diagonal[edge.from] +
           bridge.after * bridge.after * covariance_.diagonal[edge.to] +
           2.0 * bridge.before * bridge.after * covariance_.by_edge[place.edge];
}

}  // namespace lnet
