#pragma once

#include <functional>

#include "dist.hpp"
#include "metrics/dated_paths.hpp"

namespace lnet::dist {

/// Hands over the rows of the table of distances in order, a bounded batch at a time. Without
/// `targets` the others are the events themselves. Returns how many events had fewer neighbours
/// than were asked for.
std::size_t for_each_batch(const Metric& metric, std::span<const Location> events, EventDates dates,
                           const std::vector<Location>* targets, const Options& request,
                           const std::function<void(const Table&)>& take);

}  // namespace lnet::dist
