#pragma once

#include "analyses/hotspots/choices.hpp"
#include "methods/hotspots/scan.hpp"

namespace lnet::hotspots {

struct RankedSite {
    Run cells;
    std::string id, name;
    Point centre;
    double p_adjusted = missing;
    std::vector<std::uint32_t> events = {};
    double length = 0.0, expected = 0.0, estimate = 0.0, weighted = 0.0, weighted_excess = 0.0;
    std::string change = {};
    bool stands_out = false;  ///< when taken alone, with no allowance for the search
    bool is_watched = false;
};

/// Compares the sites with those of the run in --previous, whose ids they inherit, and adds the
/// table of changes.
void compare_runs(Context& context, const Document& document, const Options& request,
                  const Layout& layout, std::span<const Run> windows, const Period& period,
                  std::vector<RankedSite>& sites, Findings& findings);

}  // namespace lnet::hotspots
