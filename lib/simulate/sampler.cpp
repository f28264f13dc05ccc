#include "simulate/sampler.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"

namespace lnet {

Sampler::Sampler(const Surface& surface) {
    double total = 0.0;
    for (std::size_t row = 0; row < surface.stretches().size(); ++row) {
        const double mass = surface.values()[row] * surface.stretches()[row].length();
        if (!(mass > 0.0)) continue;
        total += mass;
        stretches_.push_back(surface.stretches()[row]);
        cumulative_.push_back(total);
    }
    if (!(total > 0.0) || !std::isfinite(total)) {
        throw DataError("events cannot be drawn from an intensity whose total is {}", total);
    }
    for (double& share : cumulative_) share /= total;

    guide_.reserve(cumulative_.size() + 1);
    std::uint32_t row = 0;
    for (std::size_t slot = 0; slot <= cumulative_.size(); ++slot) {
        while (cumulative_[row] < as_double(slot) / as_double(cumulative_.size())) ++row;
        guide_.push_back(row);
    }
}

Location Sampler::draw(Rng& rng) const {
    const double share = rng.uniform();
    std::uint32_t row = guide_[static_cast<std::size_t>(share * as_double(cumulative_.size()))];
    while (cumulative_[row] <= share) ++row;
    const Stretch& stretch = stretches_[row];
    return {stretch.edge, std::min(stretch.end, rng.uniform(stretch.start, stretch.end))};
}

std::vector<Location> Sampler::draw(std::size_t count, Rng& rng) const {
    std::vector<Location> events(count);
    for (Location& event : events) event = draw(rng);
    return events;
}

Process binomial_process(Sampler sampler, std::size_t count) {
    return [sampler = std::move(sampler), count](Rng& rng) { return sampler.draw(count, rng); };
}

Process junction_process(const Network& network, std::size_t count, std::size_t on_junctions) {
    std::vector<Location> junctions;
    for (const VertexId vertex : network.junctions()) {
        junctions.push_back(network.location_of(vertex));
    }
    if (junctions.empty() && on_junctions > 0) {
        throw DataError("events cannot be put on junctions: the network has none");
    }
    return [uniform = Sampler(network), junctions = std::move(junctions), count,
            on_junctions](Rng& rng) {
        std::vector<Location> events = uniform.draw(count - on_junctions, rng);
        while (events.size() < count) events.push_back(junctions[rng.below(junctions.size())]);
        return events;
    };
}

}  // namespace lnet
