#pragma once

#include <string>
#include <vector>

#include "cli/tool.hpp"

namespace lnet::cli {

/// Checks and joins the shards, and has the tool that made them finish the work.
void merge_shards(const Tool& tool, const std::vector<std::string>& files);

}  // namespace lnet::cli
