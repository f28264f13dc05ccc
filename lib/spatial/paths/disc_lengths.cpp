#include "paths/disc_lengths.hpp"

#include <array>
#include <bit>

#include "base/vector_clones.hpp"

namespace lnet {
namespace {

constexpr std::size_t lanes = 12;  // this many sums fit in registers
using Lanes = std::array<double, lanes>;

LNET_VECTOR_CLONES Lanes sum_within(std::span<const DistanceRange> rays, Lanes radii) {
    const auto limits = std::bit_cast<std::array<Four, lanes / 4>>(radii);
    std::array<Four, lanes / 4> sums{};
    for (const DistanceRange ray : rays) {
#pragma GCC unroll 3
        for (std::size_t at = 0; at < sums.size(); ++at) {
            const Four beyond = limits[at] - ray.start;
            const Four inside = beyond > 0.0 ? beyond : 0.0;
            sums[at] += inside < ray.length ? inside : ray.length;
        }
    }
    return std::bit_cast<Lanes>(sums);
}

}  // namespace

std::vector<double> lengths_within(std::span<const DistanceRange> rays,
                                   std::span<const double> radii) {
    std::vector<double> lengths(radii.size());
    for (std::size_t first = 0; first < radii.size(); first += lanes) {
        const std::size_t count = std::min(lanes, radii.size() - first);
        Lanes some{};
        std::copy_n(&radii[first], count, some.begin());
        std::copy_n(sum_within(rays, some).begin(), count, &lengths[first]);
    }
    return lengths;
}

}  // namespace lnet
