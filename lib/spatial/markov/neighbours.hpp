#pragma once

#include "base/numbers.hpp"
#include "simulate/sampler.hpp"
#include "streets/links.hpp"

// A nearest-neighbour Markov process on a graph, after van Lieshout (2018). Two events are
// neighbours if they follow each other on a link, or if each is the first on its own link from a
// junction that they share. The density has a factor gamma for each pair of neighbours that are no
// more than a radius apart that way.
namespace lnet {

/// A pattern with insertion and removal. Coincident events are consecutive, at distance zero, and
/// an event on a junction separates all its arms.
class NeighbourPattern {
public:
    /// The links must outlive the pattern.
    NeighbourPattern(const StreetLinks& links, double radius);

    void add(Location event);
    /// It must have been added.
    void remove(Location event);

    /// How many more close pairs there would be with an event there. Two events that are neighbours
    /// by two routes are two pairs.
    [[nodiscard]] int gain(Location place) const;
    /// The places at which that can change.
    [[nodiscard]] std::vector<Location> steps() const;

private:
    /// A link's events, as far as they matter to the vertices at its ends.
    struct LinkEvents {
        std::uint32_t link = no_id;
        double from_start = infinity, from_end = infinity;
        std::size_t events = 0;
    };

    [[nodiscard]] VertexId junction_at(Location place) const;
    [[nodiscard]] LinkEvents events_on(std::uint32_t link) const;
    [[nodiscard]] std::span<const LinkEnd> ends_at(VertexId vertex) const { return ends_[vertex]; }
    /// The number of close pairs at a vertex, given its count of events and the state of one link.
    [[nodiscard]] int pairs_at(VertexId vertex, std::uint32_t on_it,
                               const LinkEvents& changed) const;
    /// Whether the link is empty and no longer than the radius.
    [[nodiscard]] bool is_bridge(std::uint32_t link) const;
    [[nodiscard]] int gain_on(VertexId junction) const;
    [[nodiscard]] int close(double distance) const { return distance <= limit_ ? 1 : 0; }

    const StreetLinks& links_;
    double radius_, limit_;
    Groups<LinkEnd> ends_;                        // a ring's too
    std::vector<std::vector<double>> positions_;  // by link, rising
    std::vector<std::uint32_t> on_junction_;      // by vertex
};

/// By births and deaths from an empty network. `mean` events would come from the sampler if gamma
/// were 1.
[[nodiscard]] std::vector<Location> draw_markov(const StreetLinks& links, const Sampler& arrivals,
                                                double mean, double radius, double gamma, Rng& rng);

}  // namespace lnet
