#pragma once

#include <string>
#include <vector>

#include "quality.hpp"

namespace lnet::build {

/// Carries out --estimate for some columns of edges, which stay as they are. Throws DataError.
void add_estimates(Document& document, const std::vector<std::string>& columns, bool literal,
                   Quality& quality, const Warn& warn);

}  // namespace lnet::build
