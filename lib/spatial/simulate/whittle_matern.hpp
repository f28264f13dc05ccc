#pragma once

#include <span>
#include <vector>

#include "base/rng.hpp"
#include "sparse/vertex_system.hpp"

namespace lnet {

/// The Gaussian Whittle-Matérn field with alpha = 1 on a network (Bolin, Simas and Wallin 2024).
/// Along a road by itself its covariance is variance * exp(-distance / radius). A dead end is taken
/// to go on for ever, so that no scrap of road has a greater variance than that.
struct WhittleMatern {
    double radius = 1.0, variance = 1.0;

    /// Where the correlation along such a road is 0.135.
    [[nodiscard]] double range() const { return 2.0 * radius; }

    /// A symmetric matrix on the vertices, as VertexSystem takes it.
    struct Entries {
        std::vector<double> diagonal, by_edge;
    };
    /// The exact precision of the field at the vertices. More vertices along an edge change
    /// nothing.
    [[nodiscard]] Entries precision(const Network& network) const;
    /// Its derivative with respect to the logarithm of the radius.
    [[nodiscard]] Entries precision_slope(const Network& network) const;
};

/// Draws such a field exactly. The network must outlive it.
class WhittleMaternSampler {
public:
    WhittleMaternSampler(const Network& network, WhittleMatern field);
    WhittleMaternSampler(const WhittleMaternSampler&) = delete;
    WhittleMaternSampler& operator=(const WhittleMaternSampler&) = delete;

    /// The places are in order of edge and offset.
    [[nodiscard]] std::vector<double> draw(std::span<const Location> places, Rng& rng) const;
    [[nodiscard]] double variance_at(Location place) const;

private:
    const Network& network_;
    WhittleMatern field_;
    FactorPattern pattern_;
    VertexSystem<double> system_;
    VertexSystem<double>::Inverse covariance_;
};

}  // namespace lnet
