#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "base/table.hpp"

namespace lnet {

/// Rows of which each row of a main table has any number, as an accident has casualties. A column
/// here holds, one to a row, the values that the main table's column of that name sums up.
struct DetailRows {
    struct Range {
        std::size_t first = 0, count = 0;
    };

    std::shared_ptr<const Table> table;
    std::vector<Range> ranges;  ///< one for each row of the main table
};

/// For each of the named columns, whose cells are lists with ; between, the values one to a row.
[[nodiscard]] std::vector<DetailRows> list_details(const Table& table,
                                                   const std::vector<std::string>& lists);

}  // namespace lnet
