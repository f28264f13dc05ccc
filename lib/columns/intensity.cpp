#include "columns/intensity.hpp"

#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"
#include "document/network_tables.hpp"
#include "network/lixels.hpp"

namespace lnet {

const std::vector<double>& non_negative_column(const Document& document, const std::string& table,
                                               const std::string& column) {
    const std::vector<double>& values = document.numbers(table, column);
    for (std::size_t row = 0; row < values.size(); ++row) {
        if (values[row] >= 0.0 && values[row] <= 1e100) continue;
        throw DataError(
            "{}, row {}: {} is {}, but must be a number of zero or more; fill it in, or leave the "
            "row out",
            table, row, in_quotes(column),
            std::isnan(values[row]) ? "missing" : number_text(values[row]));
    }
    return values;
}

std::string surface_table(const Document& document, const std::string& column) {
    for (const std::string& table :
         {std::string("lixels"), column + "_lixels", std::string("edges")}) {
        if (document.has_column(table, column)) return table;
    }
    return {};
}

Surface read_surface(const Document& document, const std::string& column) {
    const std::string table = surface_table(document, column);
    if (table.empty()) {
        throw DataError("neither lixels nor edges has a column {}; those of edges are: {}",
                        in_quotes(column), list_names(document.table("edges").names()));
    }
    const Network& network = document.network();
    Surface surface(network,
                    table == "edges" ? whole_edges(network)
                                     : read_stretches(network, document.table(table), table),
                    non_negative_column(document, table, column));
    if (!(surface.integral() > 0.0)) {
        throw DataError("{}: column {} is zero everywhere, so it cannot serve as an intensity",
                        table, in_quotes(column));
    }
    return surface;
}

Surface read_surface(const Document& document, const std::string& column, double total) {
    const Surface unscaled = read_surface(document, column);
    std::vector<double> values = unscaled.values();
    for (double& value : values) value *= total / unscaled.integral();
    return {document.network(), unscaled.stretches(), std::move(values)};
}

}  // namespace lnet
