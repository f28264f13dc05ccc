#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "base/table.hpp"

namespace lnet {

/// A child table: each row of a main table has any number of rows here, as an accident has
/// casualties. A column holds the single values that the main table's column of that name sums up.
struct DetailRows {
    struct Range {
        std::size_t first = 0, count = 0;
    };

    std::shared_ptr<const Table> table;
    std::vector<Range> ranges;  ///< one for each row of the main table
};

/// Splits the named columns, whose cells are lists separated by ";", into one value a row.
[[nodiscard]] std::vector<DetailRows> list_details(const Table& table,
                                                   const std::vector<std::string>& lists);

}  // namespace lnet
