#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/calendar.hpp"

// The spellings of one date or one time of day. What needs a whole column to settle is in
// times.hpp.
namespace lnet {

struct WrittenDate {
    enum class Order {
        certain,
        either,     ///< 03/04/2025: `day` holds the first number, and `month` the second
        day_usual,  ///< 03.04.2025, which every country that writes it reads day first
    };

    int year = 0;
    int month = 0;
    int day = 0;
    Order order = Order::certain;
    std::optional<int> seconds;     ///< since midnight
    std::optional<int> utc_offset;  ///< seconds east, if it carries a zone
    int months = 0;  ///< as in Moment: 1 if it is only a month, and 12 if only a year

    /// Nothing if there is no such day. An order that is not certain is read day first, unless
    /// `month_first`. The seconds of 24:00 stay in the day that they end.
    [[nodiscard]] std::optional<Moment> moment(bool month_first) const;
};

/// A date in digits or with a month's name, and perhaps a time; a spreadsheet's day number; or
/// seconds or milliseconds since 1970.
[[nodiscard]] std::optional<WrittenDate> parse_date(std::string_view text);

/// 2025, 2025-03, 202503, 03/2025 or March 2025.
[[nodiscard]] std::optional<WrittenDate> parse_month_or_year(std::string_view text);

/// Seconds since midnight of 7:05, 07:05:30, 7:05 PM, 7h05, 0705 hrs or the start of 15:00-15:59.
/// Bare numbers need a whole column: see ClockColumn.
[[nodiscard]] std::optional<int> parse_clock(std::string_view text);

/// 1 to 12, from a number or a name in one of the larger western European languages.
[[nodiscard]] std::optional<int> parse_month(std::string_view text);

/// A whole number up to 9999. A spreadsheet may have grouped a year's digits, as in 2.025.
[[nodiscard]] std::optional<int> parse_date_part(std::string text);

/// Years of two digits are taken to lie in 1970 to 2069.
[[nodiscard]] int full_year(int year);

}  // namespace lnet
