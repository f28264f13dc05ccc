#pragma once

#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

// Traffic counts as authorities publish them, with codes where nothing was counted.
namespace lnet {

/// Whether a column of this name, such as AADT_2023, may hold traffic.
[[nodiscard]] bool names_traffic(std::string_view name);

/// Whether the name of a column of traffic says that it is vehicles a day, as AADT and daily_flow
/// do. Its values cannot: they may as well be those of an hour, or a model's index.
[[nodiscard]] bool names_daily_traffic(std::string_view name);

/// What a column of numbers is known to be.
enum class Quantity {
    other,    ///< zero is a value like any other
    unknown,  ///< traffic if its values are as large as a day's traffic is
    named,    ///< traffic unless its values are too small, as those of traffic_signal are
    traffic
};

[[nodiscard]] bool is_traffic(std::span<const double> values, Quantity quantity);

/// Makes missing the codes for "not known", and returns their number. -999, -9999 and so on are
/// always codes. So are -1, -9 and -99 where the other values are well above zero; and in traffic,
/// all that is not positive, and 9999, 99999 and so on.
std::size_t blank_placeholders(std::span<double> values, Quantity quantity);

/// A figure a hundred times beyond nearly all the positive ones is a code, such as 999999999, or a
/// slip. Missing if none is positive.
[[nodiscard]] double traffic_ceiling(std::vector<double> values);

}  // namespace lnet
