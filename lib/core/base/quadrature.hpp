#pragma once

#include <array>
#include <cmath>
#include <span>

namespace lnet {

struct QuadratureNode {
    double share, weight;
};

/// Gauss-Legendre quadrature on [0, 1], with 2, 3 or 5 points.
[[nodiscard]] inline std::span<const QuadratureNode> gauss_rule(std::size_t points) {
    static constexpr std::array<QuadratureNode, 2> two{
        {{0.21132486540518713, 0.5}, {0.7886751345948129, 0.5}}};
    static constexpr std::array<QuadratureNode, 3> three{
        {{0.1127016653792583, 5.0 / 18.0}, {0.5, 8.0 / 18.0}, {0.8872983346207417, 5.0 / 18.0}}};
    static constexpr std::array<QuadratureNode, 5> five{
        {{0.046910077030668004, 0.11846344252809454},
         {0.23076534494715845, 0.23931433524968324},
         {0.5, 0.28444444444444444},
         {0.7692346550528415, 0.23931433524968324},
         {0.953089922969332, 0.11846344252809454}}};
    if (points <= 2) return two;
    return points == 3 ? std::span<const QuadratureNode>(three) : five;
}

/// Composite quadrature: cuts [0, 1] into equal parts, whose number is rounded up, and calls
/// visit(share, weight) at each node of the rule in each.
template <typename Visit>
void for_each_node(double parts, std::size_t points, const Visit& visit) {
    const double count = std::fmax(1.0, std::ceil(parts));
    for (long part = 0; static_cast<double>(part) < count; ++part) {
        for (const QuadratureNode& node : gauss_rule(points))
            visit((static_cast<double>(part) + node.share) / count, node.weight / count);
    }
}

}  // namespace lnet
