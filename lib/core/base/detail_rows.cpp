#include "base/detail_rows.hpp"

#include <algorithm>
#include <utility>

#include "base/text.hpp"

namespace lnet {

std::vector<DetailRows> list_details(const Table& table, const std::vector<std::string>& lists) {
    std::vector<DetailRows> details;
    for (const auto& [name, cells] : table.entries()) {
        if (cells.is_numeric() || std::find(lists.begin(), lists.end(), name) == lists.end())
            continue;
        Column values(Column::Kind::text);
        std::vector<DetailRows::Range> ranges(cells.size());
        for (std::size_t row = 0; row < cells.size(); ++row) {
            const std::size_t first = values.size();
            for (const std::string& value : split(cells.text(row), ';')) {
                if (!value.empty()) values.push_text(value);
            }
            ranges[row] = {first, values.size() - first};
        }
        const auto rows = std::make_shared<Table>();
        rows->set(name, std::move(values));
        details.push_back({rows, std::move(ranges)});
    }
    return details;
}

}  // namespace lnet
