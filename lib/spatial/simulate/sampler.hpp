#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "base/rng.hpp"
#include "network/surface.hpp"
#include "simulate/alias_table.hpp"

namespace lnet {

/// Draws one pattern of events. It may be called from several threads at once.
using Process = std::function<std::vector<Location>(Rng&)>;

/// Draws independent locations with a density proportional to a surface, in constant time each.
class Sampler {
public:
    /// Throws DataError unless the surface has a positive, finite integral.
    explicit Sampler(const Surface& surface);
    /// Uniform on the network.
    explicit Sampler(const Network& network) : Sampler(Surface(network, 1.0)) {}

    [[nodiscard]] Location draw(Rng& rng) const;
    [[nodiscard]] std::vector<Location> draw(std::size_t count, Rng& rng) const;

private:
    [[nodiscard]] Location place_on(std::uint32_t row, double share) const;

    std::vector<Stretch> stretches_;
    AliasTable rows_;
};

/// Exactly `count` independent events: complete spatial randomness if the sampler is uniform.
[[nodiscard]] Process binomial_process(Sampler sampler, std::size_t count);

/// `on_junctions` events on junctions chosen with equal chance, and the rest uniform.
[[nodiscard]] Process junction_process(const Network& network, std::size_t count,
                                       std::size_t on_junctions);

}  // namespace lnet
