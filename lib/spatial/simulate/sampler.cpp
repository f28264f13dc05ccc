#include "simulate/sampler.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"

namespace lnet {
namespace {

std::vector<double> masses_of(const Surface& surface) {
    std::vector<double> masses(surface.stretches().size());
    for (std::size_t row = 0; row < masses.size(); ++row)
        masses[row] = surface.values()[row] * surface.stretches()[row].length();
    return masses;
}

}  // namespace

Sampler::Sampler(const Surface& surface)
    : stretches_(surface.stretches().begin(), surface.stretches().end()),
      rows_(masses_of(surface)) {}

inline Location Sampler::place_on(std::uint32_t row, double share) const {
    const Stretch& stretch = stretches_[row];
    return {stretch.edge, std::min(stretch.end, stretch.start + share * stretch.length())};
}

Location Sampler::draw(Rng& rng) const {
    const std::uint32_t row = rows_.row_for(rng.uniform());
    return place_on(row, rng.uniform());
}

std::vector<Location> Sampler::draw(std::size_t count, Rng& rng) const {
    // In short passes without branches, so that the cache misses of many events overlap.
    std::vector<Location> events(count);
    for (Location& event : events) event.offset = rng.uniform();
    for (Location& event : events) event.edge = rows_.row_for(event.offset);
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
