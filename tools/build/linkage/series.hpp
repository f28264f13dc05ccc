#pragma once

#include "assemble/request.hpp"
#include "base/error.hpp"

namespace lnet {

/// Stores the files of --series in the table `series`, a row for each day; the document's own
/// series stay unless a file names them. Returns a sentence on each file. Throws DataError for a
/// file with no dates or no values, or for two values of one series on one day.
[[nodiscard]] std::vector<std::string> add_series(Document& document, const BuildRequest& request,
                                                  const Warn& warn);

}  // namespace lnet
