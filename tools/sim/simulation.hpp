#pragma once

#include <cstdint>
#include <string>

#include "cli/tool.hpp"
#include "inputs/parameters.hpp"

namespace lnet {

void simulate(cli::Tool& tool, const std::string& model, Parameters parameters, std::uint64_t seed);

}  // namespace lnet
