#include "columns/metrics.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "columns/directions.hpp"
#include "columns/intensity.hpp"

namespace lnet {

NamedMetric read_metric(const Document& document, const std::string& name) {
    const Network& network = document.network();
    if (name == "path") return {path_metric(network), name, document.unit()};
    if (name == "euclidean")
        return {euclidean_metric(network, document.shapes()), name, document.unit()};
    if (name == "directed")
        return {directed_metric(network, edge_directions(document)), name, document.unit()};
    if (name == "resistance") return {resistance_metric(network), name, document.unit()};
    if (!name.starts_with("cost:"))
        throw UsageError("--metric: {} is not {}", in_quotes(name), metric_help);
    const std::string table = "edges";
    const std::string column = name.substr(5);
    const std::vector<double>& costs = non_negative_column(document, table, column);
    if (const auto least = std::min_element(costs.begin(), costs.end()); *least < 1e-100) {
        throw DataError(
            "edges, row {}: the cost is zero, but must be positive; give it a small one",
            least - costs.begin());
    }
    return {cost_metric(network, costs), name, Unit::planar};
}

}  // namespace lnet
