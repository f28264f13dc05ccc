#pragma once

#include "build/request.hpp"
#include "cli/tool.hpp"

namespace lnet {

/// Builds the document and delivers it.
void build(cli::Tool& tool, const BuildRequest& request);

}  // namespace lnet
