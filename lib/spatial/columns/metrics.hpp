#pragma once

#include <memory>
#include <string>

#include "document/document.hpp"
#include "metrics/metric.hpp"

namespace lnet {

inline constexpr const char* metric_help =
    "path (default), euclidean, directed, resistance, or cost:COLUMN with the cost of each whole "
    "edge";

struct NamedMetric {
    std::unique_ptr<Metric> metric;
    std::string name;
    Unit unit;  ///< planar for costs, whose unit is the column's own

    [[nodiscard]] bool is_path() const { return name == "path"; }
};

/// From the value of --metric. Throws UsageError for an unknown one, and DataError for a bad cost.
[[nodiscard]] NamedMetric read_metric(const Document& document, const std::string& name);

}  // namespace lnet
