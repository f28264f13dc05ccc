#pragma once

#include <span>
#include <vector>

#include "methods/fit/catchments.hpp"

// What events that share a position say of how they were placed.
namespace lnet {

/// Cuts each stack down to three times the tenth largest. A freak stack is a geocoder's default or
/// one bad spot, and a field could only follow it by losing its range.
[[nodiscard]] std::vector<Location> without_freak_stacks(const Network& network,
                                                         std::span<const Location> events);

/// The step to which positions along the roads were rounded, as mileposts are; 0 if they were not.
[[nodiscard]] double rounding_step(const Network& network, std::span<const Location> events);

/// Moves each event that is not on a vertex to a seeded random place within half a step, on its
/// edge. Rounded Poisson events are then Poisson again. The order of the events does not matter.
[[nodiscard]] std::vector<Location> unrounded(const Network& network,
                                              std::span<const Location> events, double step);

/// How many events carry the evidence of one.
struct StackUnits {
    double on_roads = 1.0, on_junctions = 1.0;
};

/// If neighbouring stacks are alike in size, their sizes tell of the rate; and if they also hold
/// most events, each is spread over the road that is nearest to it. Otherwise they are copies or
/// a geocoder's defaults, and each counts once, with the mean size.
struct Unstacked {
    /// The events are gathered. Those on junctions stay as they are if `has_junctions`.
    Unstacked(const Network& network, const Catchments& catchments,
              std::span<const Location> gathered, bool has_junctions, bool may_move);

    std::vector<Location> events;  ///< each on a road stands for `units.on_roads`
    StackUnits units;
    double step = 0.0;  ///< the median length over which a stack was spread
};

}  // namespace lnet
