#pragma once

#include <span>

#include "nulls/null_model.hpp"
#include "simulate/nested_clusters.hpp"

// Nulls that keep the events' own clustering, by a model fitted to it. They suit a statistic of
// something else, such as direction; one of clustering itself would never reject them.
namespace lnet {

/// For a statistic that looks as far as `reach`. The fit looks twice as far, and at least some
/// twenty blocks.
[[nodiscard]] ClusterLevels clustering_of(const Document& document,
                                          std::span<const Location> events, double reach,
                                          const Surface* background = nullptr);

/// --null clusters: a fixed number of events, in the fitted clusters.
[[nodiscard]] NullModel cluster_null(const Document& document, const ClusterLevels& levels,
                                     std::size_t count);

/// --null independent: the types whose roles are in `moving` are drawn anew, each in clusters like
/// its own, and the other events stay. Events keep their order, and so their roles. Throws
/// UsageError if an event is of both types.
[[nodiscard]] NullModel independence_null(const Document& document,
                                          std::span<const std::uint8_t> roles, std::uint8_t moving,
                                          double reach);

}  // namespace lnet
