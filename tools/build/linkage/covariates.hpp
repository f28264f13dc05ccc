#pragma once

#include <string>
#include <vector>

#include "assemble/roads.hpp"
#include "gis/layer.hpp"
#include "streets/street_names.hpp"

namespace lnet {

/// The parts of NAME=FILE or NAME=FILE:COLUMN.
struct Covariate {
    std::string name, path, column;

    /// Throws UsageError.
    [[nodiscard]] static Covariate parse(const std::string& text);
};

/// What matched and what did not, for each covariate from points or lines.
struct CovariateAccounts {
    Record summary;  ///< by the covariate's name
    std::vector<std::string> report;
};

/// Adds a column of edges and of events for each covariate of the request, and one of vertices for
/// each junction covariate. Throws DataError if a file gives no value at all.
[[nodiscard]] CovariateAccounts add_covariates(Roads& roads, const BuildRequest& request,
                                               const StreetNames& names, const Warn& warn);

}  // namespace lnet
