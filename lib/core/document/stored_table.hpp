#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "base/table.hpp"

namespace lnet {

/// A table of a document, with the JSON text of the columns that have not changed since they
/// were read. Copying that text out is ten times faster than formatting the numbers again.
struct StoredTable {
    std::string name;
    Table table;
    std::map<std::string, std::string_view, std::less<>> verbatim;
};

}  // namespace lnet
