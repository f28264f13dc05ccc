#include "base/column.hpp"

#include <cmath>

#include "base/numbers.hpp"

namespace lnet {

Column Column::of_texts(const std::vector<std::string>& texts) {
    Column column(Kind::text);
    for (const std::string& text : texts) column.push_text(text);
    return column;
}

Column Column::of_nulls(std::size_t rows) { return {std::vector<double>(rows, missing)}; }

bool Column::is_null(std::size_t row) const {
    return is_numeric() ? !std::isfinite(numbers_[row]) : null_[row];
}

std::string_view Column::text(std::size_t row) const {
    const std::size_t start = row == 0 ? 0 : ends_[row - 1];
    return {characters_.data() + start, ends_[row] - start};
}

std::string Column::as_text(std::size_t row) const {
    if (is_null(row)) return {};
    return is_numeric() ? number_text(numbers_[row]) : std::string(text(row));
}

void Column::push_text(std::string_view value) {
    characters_ += value;
    ends_.push_back(characters_.size());
    null_.push_back(false);
}

void Column::push_null() {
    if (is_numeric()) {
        numbers_.push_back(missing);
    } else {
        ends_.push_back(characters_.size());
        null_.push_back(true);
    }
}

Column Column::select(std::span<const std::size_t> rows) const {
    Column chosen(kind_);
    if (is_numeric()) chosen.numbers_.reserve(rows.size());
    for (const std::size_t row : rows) {
        if (row == no_row || is_null(row)) {
            chosen.push_null();
        } else if (is_numeric()) {
            chosen.push_number(numbers_[row]);
        } else {
            chosen.push_text(text(row));
        }
    }
    return chosen;
}

}  // namespace lnet
