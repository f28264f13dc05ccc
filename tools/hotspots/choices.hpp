#pragma once

#include "hotspots/analysis.hpp"
#include "methods/hotspots/baseline.hpp"

// What the search takes from the document.
namespace lnet {

/// The events that count.
struct Period {
    std::vector<std::uint32_t> events;
    std::vector<std::optional<int>> days;  ///< of every event of the document
    std::optional<int> first, last;
};

[[nodiscard]] Period choose_period(cli::Tool& tool, const Document& document,
                                   const HotspotRequest& request);

/// Edges with no traffic figure take the typical one of their class, with a warning.
[[nodiscard]] RoadFacts read_facts(cli::Tool& tool, const Document& document,
                                   const HotspotRequest& request);

}  // namespace lnet
