#include "assemble/repeats.hpp"

#include <cmath>
#include <utility>

#include "base/text.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

/// Spreadsheets keep 15 digits of a number, and save a long one as they show it: 2.01801E+12.
bool is_rounded(const Column& ids, std::size_t row) {
    if (ids.is_numeric()) return std::abs(ids.numbers()[row]) >= 1e15;
    const std::string_view id = ids.text(row);
    const std::size_t plus = id.find('+');
    if (plus == std::string_view::npos || plus < 2 || !contains("eE", id.substr(plus - 1, 1)))
        return false;
    std::optional<double> number = parse_cell_number(id, DecimalMark::point);
    if (!number) number = parse_cell_number(id, DecimalMark::comma);
    // R writes the id 100000 as 1e+05, which is exact.
    return number && (id.substr(1, 2) != "e+" || *number >= 1e11);
}

}  // namespace

void merge_repeats(EventFile& file, const std::string& column,
                   std::unordered_set<std::string>& seen) {
    if (file.fates.empty()) return;
    const Table& cells = file.layer.sheet.cells;
    const std::string name = require_column(cells, column, "--unique-by");
    const Column& ids = cells[name];
    for (const std::size_t row : file.rows_with(Fate::kept)) {
        std::string id = ids.as_text(row);
        if (is_rounded(ids, row)) {
            throw DataError(
                "--unique-by: in row {}, {} is {}: a spreadsheet has rounded it, so different "
                "accidents may share it; export the file again, with that column as text",
                file.layer.sheet.lines[row], name, in_quotes(id));
        }
        if (!is_null_word(id) && !seen.insert(std::move(id)).second) file.fates[row] = Fate::merged;
    }
}

}  // namespace lnet
