#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lnet {

/// A number that is not there. Documents write it as null.
inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

template <typename Integer>
[[nodiscard]] constexpr double as_double(Integer value) {
    return static_cast<double>(value);
}

/// The finite number that the whole text spells, if it does.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);

/// Room that write_number needs.
inline constexpr std::size_t number_width = 32;

/// Writes the shortest text that reads back as the same finite value; returns its end.
char* write_number(char* out, double value);
[[nodiscard]] std::string number_text(double value);

/// For reports: "14,562".
[[nodiscard]] std::string with_commas(std::size_t value);
/// For reports: three significant digits, with whole numbers kept whole.
[[nodiscard]] std::string rounded_text(double value);
/// For reports: 0.123 as "12.3%".
[[nodiscard]] std::string percent_text(double share);

/// The largest of 1, 2 or 5 times a power of ten that does not exceed a positive value.
[[nodiscard]] double round_down_nicely(double value);

/// A sum whose rounding error does not grow with the number of terms.
[[nodiscard]] double accurate_sum(std::span<const double> values);

/// Missing when there are no values.
[[nodiscard]] double median(std::vector<double> values);

/// first, first + 1, and so on.
[[nodiscard]] std::vector<double> counting_from(std::size_t first, std::size_t count);

}  // namespace lnet
