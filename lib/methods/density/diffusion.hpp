#pragma once

#include <vector>

#include "methods/density/element.hpp"
#include "methods/density/mesh.hpp"

namespace lnet::heat {

/// A coefficient for each basis function of a mesh: its hats and its bubbles (see element.hpp).
struct Coefficients {
    explicit Coefficients(const Mesh& mesh)
        : nodes(mesh.node_count(), 0.0), bubbles(mesh.cells().size(), Bubbles{}) {}

    std::vector<double> nodes;
    std::vector<Bubbles> bubbles;
};

/// Solves df/dt = f''/2 up to t = 1, with lengths in bandwidths. `load` holds the integral of the
/// starting heat against each basis function; the result holds the solution's coefficients.
[[nodiscard]] Coefficients diffuse(const Mesh& mesh, Coefficients load);

}  // namespace lnet::heat
