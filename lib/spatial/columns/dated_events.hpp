#pragma once

#include <memory>

#include "base/error.hpp"
#include "columns/metrics.hpp"
#include "metrics/dated_paths.hpp"

namespace lnet {

inline constexpr const char* dated_paths_text =
    "Distances from each event are along the roads that were open at its date.";

/// A document's events, on roads that change in their period.
struct DatedEvents {
    ChangingRoads roads;
    std::vector<Days> days;           ///< the whole period for an event with no time
    std::optional<DatedPaths> paths;  ///< if the metric is one of paths

    [[nodiscard]] EventDates dates() const { return dates(days); }
    /// Of other events, such as simulated ones.
    [[nodiscard]] EventDates dates(std::span<const Days> others) const {
        return {paths ? &*paths : nullptr, others};
    }
};

/// Null if every road was always open or, with a warning, if no event has a time. The metric, by
/// default the shortest path, must outlive the result. Throws DataError if an event's road was
/// shut at its date.
[[nodiscard]] std::unique_ptr<DatedEvents> read_dated_events(const Document& document,
                                                             const Warn& warn,
                                                             const NamedMetric* metric = nullptr);

/// Whether a column gives a rate while a road is open, as traffic does. One that was estimated from
/// the events, and the share of time open itself, are already lower where a road was shut.
[[nodiscard]] bool is_rate_while_open(const Document& document, const std::string& column);
/// A rate while open, times the share of the period for which each road was.
[[nodiscard]] Surface over_period(const ChangingRoads& roads, const Surface& rate);

}  // namespace lnet
