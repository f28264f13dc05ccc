#include "ingest/sheet.hpp"

#include <algorithm>
#include <utility>

#include "base/text.hpp"

namespace lnet {
namespace {

bool is_blank(const std::string& cell) { return trim(cell).empty(); }

bool has_values(const Column& column) {
    for (std::size_t row = 0; row < column.size(); ++row) {
        if (!column.is_null(row)) return true;
    }
    return false;
}

}  // namespace

std::size_t filled_cells(const Row& row) {
    return row.size() - static_cast<std::size_t>(std::count_if(row.begin(), row.end(), is_blank));
}

void SheetBuilder::add_row(const Row& row, std::size_t line) {
    if (std::all_of(row.begin(), row.end(), is_blank)) return;
    if (line < header_line_) {
        ++sheet_.title_rows;
    } else if (header_.empty()) {
        header_ = row;
        columns_.assign(row.size(), Column(Column::Kind::text));
    } else if (row == header_) {
        ++sheet_.repeated_headers;
    } else {
        for (std::size_t at = 0; at < columns_.size(); ++at) {
            const std::string_view cell = at < row.size() ? trim(row[at]) : "";
            if (cell.empty()) {
                columns_[at].push_null();
            } else {
                columns_[at].push_text(cell);
            }
        }
        const auto named = static_cast<std::ptrdiff_t>(std::min(row.size(), columns_.size()));
        if (!std::all_of(row.begin() + named, row.end(), is_blank)) {
            sheet_.overlong.push_back(sheet_.lines.size());
            sheet_.surplus.push_back(join({row.begin() + named, row.end()}, "|"));
        }
        sheet_.lines.push_back(static_cast<std::uint32_t>(line));
    }
}

Sheet SheetBuilder::finish() {
    for (std::size_t at = 0; at < columns_.size(); ++at) {
        std::string name(trim(header_[at]));
        if (name.empty() && !has_values(columns_[at])) continue;
        if (name.empty()) name = "column_" + std::to_string(at + 1);
        sheet_.cells.set(sheet_.cells.free_name(name), std::move(columns_[at]));
    }
    return std::move(sheet_);
}

Sheet sheet_from_rows(std::vector<NumberedRow> rows, const IsHeader& is_header) {
    std::vector<Row> first(std::min(rows.size(), max_title_rows + 1));
    for (std::size_t at = 0; at < first.size(); ++at) first[at] = rows[at].cells;
    SheetBuilder builder(rows[find_header(first, is_header).value_or(fullest_row(first))].line);
    std::size_t width = 0;
    for (const NumberedRow& row : rows) width = std::max(width, row.cells.size());
    for (NumberedRow& row : rows) {
        row.cells.resize(width);
        builder.add_row(std::exchange(row.cells, {}), row.line);
    }
    return builder.finish();
}

std::optional<std::size_t> find_header(const std::vector<Row>& rows, const IsHeader& is_header) {
    std::optional<std::size_t> best;
    for (std::size_t at = 0; at < rows.size(); ++at) {
        if (best && filled_cells(rows[at]) <= filled_cells(rows[*best])) continue;
        if (is_header(rows[at])) best = at;
    }
    return best;
}

std::size_t fullest_row(const std::vector<Row>& rows) {
    const auto fullest = std::max_element(rows.begin(), rows.end(), [](const Row& a, const Row& b) {
        return filled_cells(a) < filled_cells(b);
    });
    return static_cast<std::size_t>(fullest - rows.begin());
}

}  // namespace lnet
