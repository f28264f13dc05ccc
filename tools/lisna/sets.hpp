#pragma once

#include "lisna/analysis.hpp"

namespace lnet {

/// Adds the tables that --set and --hops ask for.
void add_second_order(cli::Tool& tool, const Document& document, const LisnaRequest& request,
                      cli::Findings& findings);

}  // namespace lnet
