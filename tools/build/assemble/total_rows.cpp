#include "assemble/total_rows.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "base/text.hpp"
#include "ingest/names.hpp"

namespace lnet {
namespace {

constexpr std::array<std::string_view, 20> total_words{
    "total",   "totals", "subtotal", "sum",      "average",   "averages",  "avg",
    "mean",    "totale", "totales",  "totaal",   "totalt",    "suma",      "summe",
    "moyenne", "gesamt", "promedio", "ensemble", "insgesamt", "mittelwert"};

constexpr std::size_t foot_rows = 5;

bool is_total_word(std::string_view word) {
    return std::ranges::find(total_words, word) != total_words.end();
}

bool is_total_label(std::string_view text) {
    const std::string lower = to_lower(text);  // a quick test first, since every row is put to it
    if (std::ranges::none_of(total_words,
                             [&](std::string_view word) { return contains(lower, word); }))
        return false;
    const std::vector<std::string> words = name_words(text);
    return is_total_word(words.front()) || is_total_word(words.back());
}

/// The column of a row's first cell that has a letter; null if none has.
const Column* first_worded(const Table& cells, std::size_t row) {
    for (const auto& [name, column] : cells.entries()) {
        if (!column.is_numeric() && std::ranges::any_of(column.text(row), is_letter))
            return &column;
    }
    return nullptr;
}

/// Whether a column holds ids, dates or numbers, among which a word is no value.
bool holds_digits(const Column& column) {
    std::size_t with_digits = 0;
    for (std::size_t row = 0; row < column.size(); ++row)
        with_digits += std::ranges::any_of(column.text(row), is_digit) ? 1U : 0U;
    return 2 * with_digits > column.size();
}

/// Whether two numbers of the last row are the sum or the mean of all those above them.
bool last_row_sums_up(const Table& cells, NumberStyle style) {
    std::size_t found = 0;
    for (const auto& [name, column] : cells.entries()) {
        std::vector<double> above = read_numbers(column, style);
        const double own = above.back();
        above.pop_back();
        std::erase_if(above, [](double value) { return std::isnan(value); });
        if (above.size() < 3 || std::isnan(own) || own == 0.0) continue;
        std::ranges::sort(above);
        // Room for the rounding of what was saved, which outliers must not widen.
        const double slack = 1e-3 * (above[above.size() * 3 / 4] - above[above.size() / 4]);
        const double sum = accurate_sum(above);
        if (std::abs(own - sum) < slack || std::abs(own - sum / as_double(above.size())) < slack)
            ++found;
    }
    return found >= 2;
}

/// Counts a row's empty cells in the columns that nearly all rows fill.
class Gaps {
public:
    explicit Gaps(const Table& cells) : cells_(cells) {}

    [[nodiscard]] std::size_t in(std::size_t row) {
        std::size_t gaps = 0;
        for (const auto& [name, column] : cells_.entries()) {
            if (!column.is_null(row)) continue;
            const auto [entry, is_new] = blanks_.try_emplace(name, 0);
            std::size_t& blanks = entry->second;
            for (std::size_t other = 0; is_new && other < column.size(); ++other)
                blanks += column.is_null(other) ? 1U : 0U;
            if (blanks <= 3 + column.size() / 10 && 2 * blanks < column.size()) ++gaps;
        }
        return gaps;
    }

private:
    const Table& cells_;
    std::map<std::string_view, std::size_t> blanks_;
};

}  // namespace

std::vector<std::size_t> find_total_rows(const Sheet& sheet, NumberStyle style, const Warn& warn) {
    const Table& cells = sheet.cells;
    Gaps gaps(cells);
    std::vector<std::size_t> rows;
    // "Total" is also a degree of damage and a brand of fuel: a label of an ordinary row marks
    // none.
    std::set<std::string_view> ordinary;
    for (std::size_t row = 0; row < cells.rows(); ++row) {
        const auto sums_up = [&] {
            return row + 1 == cells.rows() && gaps.in(row) > 0 && last_row_sums_up(cells, style);
        };
        const Column* const column = first_worded(cells, row);
        if (column == nullptr && sums_up()) rows.push_back(row);
        if (column == nullptr || !is_total_label(column->text(row))) continue;
        const std::vector<std::string> words = name_words(column->text(row));
        const bool is_bare = words.size() == (words[0] == "grand" ? 2U : 1U);
        const bool is_at_an_end = row == 0 || row + foot_rows >= cells.rows();
        if (gaps.in(row) > (is_bare ? 0U : 1U) ||
            (is_bare && is_at_an_end && holds_digits(*column)) || sums_up()) {
            rows.push_back(row);
        } else {
            ordinary.insert(column->text(row));
        }
    }
    std::erase_if(rows, [&](std::size_t row) {
        const Column* const column = first_worded(cells, row);
        return column != nullptr && ordinary.contains(column->text(row));
    });
    if (rows.empty()) return rows;
    warn(fmt::format("left out {} of totals or means, {}row {}; --literal keeps such rows",
                     count_of(rows.size(), "row"), rows.size() > 1 ? "the first in " : "in ",
                     sheet.lines[rows[0]]));
    return rows;
}

}  // namespace lnet
