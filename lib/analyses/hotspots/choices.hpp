#pragma once

#include "analyses/hotspots/hotspots.hpp"
#include "methods/hotspots/baseline.hpp"

// What the search takes from the document.
namespace lnet::hotspots {

/// The events that count.
struct Period {
    std::vector<std::uint32_t> events;
    std::vector<std::optional<int>> days;  ///< of every event of the document
    std::optional<int> first, last;
};

[[nodiscard]] Period choose_period(Context& context, const Document& document,
                                   const Options& request);

/// Edges with no traffic figure take the typical one of their class, with a warning.
[[nodiscard]] RoadFacts read_facts(Context& context, const Document& document,
                                   const Options& request);

}  // namespace lnet::hotspots
