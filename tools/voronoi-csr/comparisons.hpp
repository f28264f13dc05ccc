#pragma once

#include "nulls/null_model.hpp"
#include "paths/tiling.hpp"
#include "voronoi.hpp"

// The tests that may be asked for beside the main one.
namespace lnet::voronoi {

/// Each tile's expected count, up to a factor. For a model it is only a reference value.
[[nodiscard]] std::vector<double> tile_sizes(const Document& document, const Tiling& tiling,
                                             const NullModel& null);

/// `surface` is what the events are expected to follow.
void add_sweep(Context& context, const Document& document, const Options& request,
               const NullModel& null, const Surface& surface, Findings& findings);

void add_quadrats(const Document& document, const Options& request, Findings& findings);

}  // namespace lnet::voronoi
