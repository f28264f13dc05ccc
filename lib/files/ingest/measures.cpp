#include "ingest/measures.hpp"

#include <cmath>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

double post_and_offset(std::string_view text) {
    const std::size_t plus = text.find('+');
    if (plus == std::string_view::npos) return missing;
    const std::string_view offset = trim(text.substr(plus + 1));
    const std::size_t mark = offset.find_first_of(".,");
    const auto number = [](std::string_view digits) {
        return parse_cell_number(digits,
                                 contains(digits, ",") ? DecimalMark::comma : DecimalMark::point)
            .value_or(missing);
    };
    const double parts_of_unit = mark <= 1 ? 1.0 : mark == 2 ? 100.0 : 1000.0;
    return number(trim(text.substr(0, plus))) + number(offset) / parts_of_unit;
}

}  // namespace

std::vector<double> read_measures(const Column& column, NumberStyle style) {
    std::vector<double> measures = read_numbers(column, style);
    for (std::size_t row = 0; row < measures.size() && !column.is_numeric(); ++row) {
        if (std::isnan(measures[row])) measures[row] = post_and_offset(column.text(row));
    }
    return measures;
}

}  // namespace lnet
