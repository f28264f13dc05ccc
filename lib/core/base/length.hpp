#pragma once

#include <string>
#include <string_view>

namespace lnet {

/// What the lengths of a network are measured in.
enum class Unit { metre, planar };

/// A length as a user typed it.
struct Length {
    double value = 0.0;  ///< in metres if it had a unit
    bool has_unit = false;
};

/// Reads "250", "1.5km", "300 ft" or "2mi". Throws UsageError, naming the flag, unless the
/// length is zero or between 1e-100 and 1e100.
[[nodiscard]] Length parse_length(std::string_view text, std::string_view flag);

/// Throws UsageError when a length with a unit meets a network that has none.
void check_unit(Length length, Unit unit, std::string_view flag);

/// For reports: "340 m", "12.5 km" or "80 units".
[[nodiscard]] std::string length_text(double length, Unit unit);

/// For reports: an intensity as "3.2 per km" or "0.0032 per unit".
[[nodiscard]] std::string intensity_text(double intensity, Unit unit);

}  // namespace lnet
