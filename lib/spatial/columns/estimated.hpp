#pragma once

#include <string>

#include "document/document.hpp"

// Columns of edges in which lnet-build --estimate has filled the gaps of another. They are told by
// their names, which last through an export.
namespace lnet {

struct FilledColumns {
    explicit FilledColumns(const std::string& of)
        : value(of + "_filled"),
          lower(value + "_lower"),
          upper(value + "_upper"),
          by(value + "_by") {}

    std::string value, lower, upper;
    std::string by;  ///< how each edge got its value
};

/// Whether a column is the filled one, or an end of its interval.
[[nodiscard]] bool is_filled_column(const Document& document, const std::string& name);

/// Whether a column has been filled.
[[nodiscard]] bool has_estimates(const Document& document, const std::string& name);

}  // namespace lnet
