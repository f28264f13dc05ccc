#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace lnet {

/// An entry of a symmetric matrix, off its diagonal.
struct Coupling {
    std::uint32_t first = 0, second = 0;
    double value = 0.0;
};

/// Each row's place in an order of elimination that keeps the factor sparse (Amestoy, Davis and
/// Duff 1996).
[[nodiscard]] std::vector<std::uint32_t> minimum_degree_ranks(std::size_t size,
                                                              std::span<const Coupling> couplings);

}  // namespace lnet
