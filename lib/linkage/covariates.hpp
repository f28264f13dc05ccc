#pragma once

#include <string>

#include "assemble/roads.hpp"

namespace lnet {

/// The parts of NAME=FILE or NAME=FILE:COLUMN.
struct Covariate {
    std::string name, path, column;

    /// Throws UsageError.
    [[nodiscard]] static Covariate parse(const std::string& text);
};

/// Samples a raster or a layer of polygons into a new column of edges and of events. An edge gets
/// a raster's mean along it, or the class or polygon that covers most of it.
void add_covariate(Roads& roads, const Covariate& covariate, const Warn& warn);

}  // namespace lnet
