#include "simulate/sampler.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"

namespace lnet {

Sampler::Sampler(std::span<const Stretch> stretches, std::span<const double> values) {
    double total = 0.0;
    for (std::size_t row = 0; row < stretches.size(); ++row) {
        const double mass = values[row] * stretches[row].length();
        if (!(mass > 0.0)) continue;
        total += mass;
        slots_.push_back({mass, static_cast<std::uint32_t>(stretches_.size())});
        stretches_.push_back(stretches[row]);
    }
    if (!(total > 0.0) || !std::isfinite(total)) {
        throw DataError("events cannot be drawn from an intensity whose total is {}", total);
    }
    std::vector<std::uint32_t> light;
    std::vector<std::uint32_t> heavy;
    for (Slot& slot : slots_) {
        slot.own_share = slot.own_share / total * as_double(slots_.size());
        (slot.own_share < 1.0 ? light : heavy).push_back(slot.other);
    }
    while (!light.empty() && !heavy.empty()) {
        Slot& filled = slots_[light.back()];
        light.pop_back();
        filled.other = heavy.back();
        if ((slots_[filled.other].own_share -= 1.0 - filled.own_share) >= 1.0) continue;
        light.push_back(filled.other);
        heavy.pop_back();
    }
}

inline std::uint32_t Sampler::row_for(double share) const {
    const double position = share * as_double(slots_.size());
    const auto own = static_cast<std::uint32_t>(position);
    const std::array rows{slots_[own].other, own};
    return rows[static_cast<std::size_t>(position - own < slots_[own].own_share)];
}

inline Location Sampler::place_on(std::uint32_t row, double share) const {
    const Stretch& stretch = stretches_[row];
    return {stretch.edge, std::min(stretch.end, stretch.start + share * stretch.length())};
}

Location Sampler::draw(Rng& rng) const {
    const std::uint32_t row = row_for(rng.uniform());
    return place_on(row, rng.uniform());
}

std::vector<Location> Sampler::draw(std::size_t count, Rng& rng) const {
    // In short passes without branches, so that the cache misses of many events overlap.
    std::vector<Location> events(count);
    for (Location& event : events) event.offset = rng.uniform();
    for (Location& event : events) event.edge = row_for(event.offset);
    for (Location& event : events) event.offset = rng.uniform();
    for (Location& event : events) event = place_on(event.edge, event.offset);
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
