#include "assemble/row_keys.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "ingest/cell_numbers.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

constexpr char between_parts = '\x1F';

/// A spreadsheet also turns the odd code such as 15E0164 into 1.50E+165, which loses nothing.
void refuse_rounded(const Sheet& sheet, const std::vector<std::size_t>& wanted,
                    const std::string& name, std::string_view flag) {
    const Column& ids = sheet.cells[name];
    std::vector<std::size_t> rounded;
    for (const std::size_t row : wanted) {
        // Spreadsheets keep 15 digits of a number.
        if (ids.is_numeric() ? std::abs(ids.numbers()[row]) >= 1e15 : has_exponent(ids.text(row)))
            rounded.push_back(row);
    }
    if (rounded.size() * 100 <= wanted.size()) return;
    throw DataError(
        "{}: in row {}, {} is {}: a spreadsheet has rounded it, so different accidents may share "
        "it; export the file again, with that column as text",
        flag, sheet.lines[rounded[0]], name, in_quotes(ids.as_text(rounded[0])));
}

}  // namespace

bool has_exponent(std::string_view id) {
    const std::size_t plus = id.find('+');
    if (plus == std::string_view::npos || plus < 2 || !contains("eE", id.substr(plus - 1, 1)))
        return false;
    std::optional<double> number = parse_cell_number(id, DecimalMark::point);
    if (!number) number = parse_cell_number(id, DecimalMark::comma);
    // R writes the id 100000 as 1e+05, which is exact.
    return number && (id.substr(1, 2) != "e+" || *number >= 1e11);
}

std::vector<std::string> listed_columns(const Table& cells, const std::string& list,
                                        std::string_view flag) {
    if (const std::optional<std::string> whole = match_name(cells.names(), list)) return {*whole};
    std::vector<std::string> columns = split(list, ',');
    for (std::string& column : columns) column = require_column(cells, column, flag);
    return columns;
}

std::vector<std::string> row_keys(const Sheet& sheet, const std::vector<std::size_t>& wanted,
                                  const std::string& list, std::string_view flag) {
    std::vector<std::string> keys(sheet.lines.size());
    if (keys.empty()) return keys;
    std::vector<bool> is_blank(keys.size());
    for (const std::string& name : listed_columns(sheet.cells, list, flag)) {
        refuse_rounded(sheet, wanted, name, flag);
        const Column& ids = sheet.cells[name];
        for (const std::size_t row : wanted) {
            const std::string id = ids.as_text(row);
            if (is_null_word(id)) is_blank[row] = true;
            if (!keys[row].empty()) keys[row] += between_parts;
            keys[row] += id;
            if (is_blank[row]) keys[row].clear();
        }
    }
    return keys;
}

std::string key_in_quotes(std::string key) {
    for (std::size_t at = 0; (at = key.find(between_parts, at)) != std::string::npos;)
        key.replace(at, 1, ", ");
    return in_quotes(key);
}

std::string loose_key(const std::string& key) {
    std::vector<std::string> parts = split(to_lower(key), between_parts);
    for (std::string& part : parts) {
        if (part.ends_with(".0")) part.resize(part.size() - 2);
        if (!part.empty() && std::all_of(part.begin(), part.end(), is_digit))
            part.erase(0, std::min(part.find_first_not_of('0'), part.size() - 1));
    }
    return join(parts, {&between_parts, 1});
}

}  // namespace lnet
