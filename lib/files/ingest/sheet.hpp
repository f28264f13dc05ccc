#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/table.hpp"

namespace lnet {

inline constexpr std::size_t max_columns = 10'000;
/// How many rows may stand above the header.
inline constexpr std::size_t max_title_rows = 100;

/// Rows of a file under its header, before any cell is interpreted.
struct Sheet {
    Table cells;
    std::vector<std::uint32_t> lines;  ///< where each row is in its file, from 1
    /// Rows with more cells than the header, whose values may be under the wrong names.
    std::vector<std::size_t> overlong;
    std::vector<std::string> surplus;  ///< the extra cells of each of those, with | between
    std::vector<std::string> lists;  ///< the columns in which ; stands between the values of a list
    std::size_t title_rows = 0;
    std::size_t repeated_headers = 0;
};

using Row = std::vector<std::string>;
/// Whether a row's cells are the column names that the caller is looking for.
using IsHeader = std::function<bool(const Row&)>;

/// Builds a sheet from the rows of a text file or spreadsheet. Cells are trimmed; blank ones are
/// null. Rows above the header, empty rows and repeats of the header are passed over.
class SheetBuilder {
public:
    /// `header_line` is where the header is, from 1.
    explicit SheetBuilder(std::size_t header_line) : header_line_(header_line) {}

    void add_row(const Row& row, std::size_t line);
    [[nodiscard]] Sheet finish();

private:
    std::size_t header_line_;
    Row header_;
    std::vector<Column> columns_;
    Sheet sheet_;
};

struct NumberedRow {
    Row cells;
    std::size_t line = 0;
};

/// The rows of a spreadsheet, of which there must be some, under the header that passes the test,
/// or else under the fullest row.
[[nodiscard]] Sheet sheet_from_rows(std::vector<NumberedRow> rows, const IsHeader& is_header);

/// Which of the first rows is the header: the first of the fullest that pass the test, since a
/// title may happen to pass too.
[[nodiscard]] std::optional<std::size_t> find_header(const std::vector<Row>& rows,
                                                     const IsHeader& is_header);
/// The first of the fullest rows: the best guess when none passes the test.
[[nodiscard]] std::size_t fullest_row(const std::vector<Row>& rows);
[[nodiscard]] std::size_t filled_cells(const Row& row);

}  // namespace lnet
