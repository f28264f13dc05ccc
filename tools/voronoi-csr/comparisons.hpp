#pragma once

#include "inputs/null_model.hpp"
#include "voronoi-csr/analysis.hpp"

// The tests that may be asked for beside the main one.
namespace lnet {

/// `surface` is what the events are expected to follow.
void add_sweep(cli::Tool& tool, const Document& document, const NullModel& null,
               const Surface& surface, cli::Findings& findings);

void add_quadrats(const Document& document, const VoronoiRequest& request, cli::Findings& findings);

}  // namespace lnet
