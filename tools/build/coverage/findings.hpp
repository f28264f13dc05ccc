#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/numbers.hpp"
#include "document/document.hpp"

namespace lnet::coverage {

/// A change in how accidents were recorded: a row of the table `coverage`.
struct Finding {
    std::string kind;
    int from = 0, until = 0;  ///< the first and last day affected
    std::string note;         ///< shared by the rows of one change
    double factor = missing;
    std::string column = {}, value = {};
    std::vector<std::uint32_t> edges = {};  ///< none for the whole area
};

/// From the document's events, and its table `unplaced` if it has one.
[[nodiscard]] std::vector<Finding> find_changes(const Document& document);

/// Sets the tables `coverage` and `coverage_edges`.
void store_findings(const std::vector<Finding>& findings, Document& document);

}  // namespace lnet::coverage
